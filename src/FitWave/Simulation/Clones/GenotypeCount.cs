using FitWave.Models;

namespace FitWave.Simulation;

/// <summary>
/// For forecasts: about how many distinct genotypes a population holds if its alleles combine freely. An allele's depth is −ln of its
/// minor frequency, and a genotype's the sum over its minor alleles. A genotype is present if its depth is less than about ln N.
/// </summary>
internal sealed class GenotypeCount
{
    // Depths are rounded to multiples of this. Genotypes that lie so much deeper than ln N are taken to be all distinct.
    private const double Step = 0.5, Beyond = 4;

    // For each depth, the minor alleles of that depth that an individual carries, on average.
    private readonly double[] carried;

    /// <param name="model">The model.</param>
    /// <param name="sweeps">The sweeps that pass through a unit of depth on their way up, in the steady state.</param>
    /// <param name="supply">Beneficial mutations a generation.</param>
    /// <param name="age">Generations since the population was one clone.</param>
    /// <param name="neutralAge">The same, but no more than a neutral allele can last.</param>
    public GenotypeCount(Model model, double sweeps, double supply, double age, double neutralAge)
    {
        double size = model.EffectiveSize, s = model.Selection * (model.EffectShape is double shape ? 1 + (1 / shape) : 1);

        // Alleles that arise at the rate θ/2 number θ for each unit of depth, up to the copies that the oldest have reached.
        double grown = (Math.Exp(Math.Min(100, s * age)) - 1 + s) / (2 * s);
        double costly = model.DeleteriousRate > 0 ? Math.Min(neutralAge, 1 / model.DeleteriousSelection) : 0;
        double Alleles(double copies, double theta, double reached) => theta * Math.Exp(-copies / (1 + reached));

        // Interference hardly thins the first alleles of a clone, until they have swept.
        double youth = Math.Clamp(2.5 - (age * s / Math.Log(2 + (size * s))), 0, 1);
        carried = new double[(int)((Math.Log(size + 1) + Beyond) / Step) + 1];
        for (int depth = 2; depth < carried.Length && depth * Step <= Math.Log(size); depth++)
        {
            // Interference thins the beneficial alleles as they rise. On the way out, it is the old allele that is rare.
            double frequency = Math.Exp(-depth * Step), copies = size * frequency;
            double surplus = Math.Pow(Math.Max(1, 2 * supply / (sweeps + 1e-300)), Math.Max(youth, depth * Step / Math.Log(size)));
            double rising = Alleles(copies, sweeps * surplus, grown);
            double leaving = Alleles(size / frequency, sweeps, grown);
            double neutral = Alleles(copies, 2 * size * model.NeutralRate, neutralAge / 2);
            double deleterious = Alleles(copies, 2 * size * model.DeleteriousRate, costly / 2);
            carried[depth] = Step * frequency * (rising + leaving + neutral + deleterious);
        }
    }

    /// <summary>The distinct genotypes among so many individuals.</summary>
    public double Among(double individuals) => Distinct(individuals, carriers: 1);

    /// <summary>The distinct outcomes of so many matings. Each minor allele may be in either parent, and go to either offspring.</summary>
    public double Outcomes(double matings) => Distinct(matings, carriers: 2);

    // The depth of a draw is a compound Poisson number, whose distribution follows by Panjer's recursion.
    private double Distinct(double draws, int carriers)
    {
        int shift = (int)Math.Round(Math.Log(carriers) / Step);
        double[] chances = new double[carried.Length];
        chances[0] = Math.Exp(-carriers * carried.Sum());
        double copied = 0;
        for (int depth = 0; depth < chances.Length; depth++)
        {
            for (int own = 1 + shift; own <= depth; own++)
                chances[depth] += carriers * carried[own - shift] * own / depth * chances[depth - own];

            // Of the draws of a genotype that is expected so many times, all but the first are copies.
            double expected = draws * chances[0] * Math.Exp(-depth * Step);
            copied += expected < 1e-6 ? 0 : chances[depth] * (1 - ((1 - Math.Exp(-expected)) / expected));
        }

        return 1 + (draws * Math.Max(0, 1 - copied));
    }
}
