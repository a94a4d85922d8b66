namespace FitWave.Theory;

/// <summary>A range of backgrounds, in units of σ.</summary>
internal readonly record struct Extent(double Left, double Right)
{
    public Extent Union(Extent other) => new(Math.Min(Left, other.Left), Math.Max(Right, other.Right));

    public Extent Toward(Extent target, double share) =>
        new(Left + share * (target.Left - Left), Right + share * (target.Right - Right));
}

/// <summary>A uniform grid in χ = x/σ, with <paramref name="Density"/> points in each cell.</summary>
internal readonly record struct WaveGrid(int Density, int First, int Count)
{
    /// <summary>The spacing at which a mating's Gaussian can be sampled with a relative error of 1e-10.</summary>
    public const double Cell = 0.4;

    public double Step => Cell / Density;

    public double this[int index] => (First + index) * Step;

    /// <summary>The fractional index of a background.</summary>
    public double IndexOf(double chi) => chi / Step - First;

    public static WaveGrid Covering(Extent extent, int density)
    {
        int first = (int)Math.Floor(extent.Left / Cell), last = (int)Math.Ceiling(extent.Right / Cell);
        return new WaveGrid(density, first * density, (last - first) * density + 1);
    }

    /// <summary>The backgrounds that matter to P, given its rough size, together with those of <paramref name="cover"/>.</summary>
    public static Extent Needed(Wave wave, double logProbability, Extent cover)
    {
        double logScaled = logProbability - Math.Log(wave.Sigma);

        // w never exceeds about x, so beyond this point ⟨w²⟩ gains less than 1e-11 of s⟨w⟩.
        double right = Math.Sqrt(2 * (29 + Math.Max(0, -logScaled - Math.Log(wave.ScaledSelection))));

        // The left end must lie where w simply follows its source: well before the background on
        // which a clone breaks even, or else well past the crossover that follows it.
        double breakEven = wave.ScaledRate - wave.ScaledSelection;
        double crossover = breakEven + Math.Sqrt(2 * Math.Max(0, -Math.Log(wave.ScaledRate) - logScaled));
        double left = Math.Min(-8 - 1.5 * wave.Lag, cover.Left);
        return new Extent(crossover < left - 4 ? left : Math.Min(left, breakEven - 6), Math.Max(right + wave.Lag, cover.Right));
    }
}
