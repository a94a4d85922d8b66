namespace FitWave.Theory;

/// <summary>∫ f(x) g(x + a) dx for any effect a: the mean of g over the wave just after a mutation. g has one sign.</summary>
/// <param name="wave">f.</param>
/// <param name="values">g at each node.</param>
internal sealed class ShiftedMean(WaveState wave, double[] values)
{
    private readonly Dictionary<int, double> means = [];

    /// <summary>The mean; between whole steps, by a cubic in its logarithm.</summary>
    public double At(double effect)
    {
        double steps = effect / wave.Lattice.Step;
        int whole = (int)Math.Floor(steps);
        double t = steps - whole;
        double Log(int shift) => Math.Log(Math.Max(1e-300, Math.Abs(AtSteps(shift))));
        double inner = (t + 1) * (2 - t) / 2 * ((1 - t) * Log(whole) + t * Log(whole + 1));
        double outer = t * (t - 1) / 6 * ((2 - t) * Log(whole - 1) + (t + 1) * Log(whole + 2));
        return Math.CopySign(Math.Exp(inner + outer), AtSteps(whole));
    }

    private double AtSteps(int shift)
    {
        if (means.TryGetValue(shift, out double sum))
            return sum;
        double[] density = wave.Density;
        for (int i = 0; i < values.Length; i++)
            sum += density[i] * values[Math.Clamp(i + shift, 0, values.Length - 1)];
        means[shift] = sum;
        return sum;
    }
}
