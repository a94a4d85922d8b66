namespace FitWave.Verification.Engines;

/// <summary>The samplers, with enough draws to see a flaw of one part in a thousand, and an event of one in a billion.</summary>
public sealed class SamplerTails
{
    [Theory]
    [InlineData(1e-9, 1e10)]
    [InlineData(1e-7, 1e9)]
    [InlineData(9.99, 2e7)]
    [InlineData(10, 2e7)]
    [InlineData(1000, 2e7)]
    [InlineData(1e15, 2e7)]
    public void Poisson(double mean, double draws) => SamplerFit.AssertPoisson(mean, (long)draws);

    [Theory]
    [InlineData(1_000, 1e-11, 2e9)]
    [InlineData(20, 0.5, 2e7)]
    [InlineData(5_000_000_000, 2e-9, 2e7)]
    [InlineData(1_000_000_000_000_000, 0.7, 2e7)]
    public void Binomial(long trials, double probability, double draws) => SamplerFit.AssertBinomial(trials, probability, (long)draws);
}
