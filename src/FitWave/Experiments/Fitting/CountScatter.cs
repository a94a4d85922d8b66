namespace FitWave.Experiments;

/// <summary>How uncertain the mean mutation count of a treatment's clones is.</summary>
/// <param name="Generation">The mean generation of the clones, weighted as their counts are.</param>
/// <param name="Populations">The number of populations that they come from.</param>
/// <param name="Variance">The variance of the mean count, from the scatter between those populations.</param>
internal sealed record CountScatter(double Generation, int Populations, double Variance)
{
    // A few populations may agree by chance, so the scatter is blended with that of Poisson counts, as if from this many more.
    private const double PoissonWeight = 2;

    /// <summary>The genomes in a clone, whose mutant copies are all counted.</summary>
    public int Ploidy { get; init; } = 1;

    /// <summary>What one mutation may add to a count: 2 where it can become homozygous.</summary>
    public int MostCopies { get; init; } = 1;

    /// <summary>Summarises the mean generation and the mean count of each population's clones.</summary>
    public static CountScatter Of(IReadOnlyList<(double Generation, double Count)> populations)
    {
        double generation = populations.Average(population => population.Generation);
        double count = populations.Average(population => population.Count);
        double squares = populations.Sum(population => Math.Pow(population.Count - (count * population.Generation / generation), 2));
        double variance = (squares + (PoissonWeight * Math.Max(1, count))) / (populations.Count - 1 + PoissonWeight);
        return new CountScatter(generation, populations.Count, variance / populations.Count);
    }

    /// <summary>The passengers expected in a clone, from their rate per genome per generation.</summary>
    public double Passengers(double rate) => Ploidy * rate * Generation;

    /// <summary>
    /// The variance that simulated populations lack: that of the passengers, which the clones of a population may all share,
    /// or more if the counts scatter more, as they do through differences between clones and errors of sequencing.
    /// </summary>
    /// <param name="simulated">The variance that beneficial and harmful mutations give the mean count.</param>
    /// <param name="passengerRate">Passengers per genome per generation.</param>
    public double VarianceBeyond(double simulated, double passengerRate) =>
        Math.Max(Variance - simulated, MostCopies * Passengers(passengerRate) / Populations);
}
