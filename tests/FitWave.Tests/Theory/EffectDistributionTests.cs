using FitWave.Models;
using FitWave.Theory;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Integration;

namespace FitWave.Tests.Theory;

public class EffectDistributionTests
{
    private const string Weak = "time=continuous weak_selection=true";

    [Theory]
    [InlineData(1, 100, 0.05)]
    [InlineData(0.3, 1e4, 0.1)]
    [InlineData(5, 1e6, 0.01)]
    [InlineData(1, 1e10, 0.004)]
    public void TheRateIsSelfConsistentUnderAnotherQuadratureOfTheExactSolution(double shape, double supply, double r)
    {
        const double Mean = 0.002;
        var prediction = Solve.Rate($"N=1e14 U={Format.Exact(supply / 1e14)} s=0.002 r={Format.Exact(r)} recombination=communal {Weak} effects=gamma effect_shape={Format.Exact(shape)}");
        double sigma = prediction.Sigma!.Value;

        // Gauss–Legendre in √s. Effects whose crossover lies beyond 20σ never fix.
        double Moment(int power) => GaussLegendreRule.Integrate(root =>
        {
            double s = root * root;
            return ClosedForms.Crossover(Recombination.Communal, r / sigma, s / sigma) > 20 && r < sigma ? 0
                : 2 * root * Math.Pow(s, power) * Gamma.PDF(shape, shape / Mean, s) * sigma * ExactCommunal.Probability(r / sigma, s / sigma);
        }, 0, Math.Sqrt(Mean * (10 + 50 / shape)), 128);
        Close.Relative(supply * Moment(1), prediction.RateOfAdaptation, 1e-6);
        Close.Relative(Moment(0), prediction.FixationProbability, 2e-5);
    }

    [Theory]
    [InlineData("r=0 effects=exponential", 1)]
    [InlineData("r=1 effects=exponential", 1)]
    [InlineData("r=1 effects=gamma effect_shape=0.05", 0.05)]
    [InlineData("r=1 effects=gamma effect_shape=1000", 1000)]
    public void WithoutInterferenceTheMutationsThatFixAreGammaWithOneMoreInTheShape(string settings, double shape)
    {
        var prediction = Solve.Rate($"N=1e6 U=1e-9 s=1e-3 {Weak} {settings}");
        Close.Relative(1e-3 * 1e-6 * (1 + 1 / shape), prediction.RateOfAdaptation, 1e-6);
        Close.Relative(1e-3 * (1 + 1 / shape), prediction.MeanFixedEffect, 2e-5);
        Assert.True(prediction.Effects.Count > 50);
        Assert.All(prediction.Effects, point => Close.Relative(Math.Exp(Gamma.PDFLn(shape + 1, shape / 1e-3, point.Effect)), point.FixedDensity, 2e-5));
    }

    [Fact]
    public void ANarrowDistributionActsAsEqualEffectsAndInterferenceFavoursLargeOnes()
    {
        const string Model = "N=1e8 U=1e-3 s=0.002 r=0.02";
        Close.Relative(Solve.Rate(Model).RateOfAdaptation, Solve.Rate(Model + " effects=gamma effect_shape=1e6").RateOfAdaptation, 1e-5);
        Assert.True(Solve.Rate(Model + " effects=exponential").MeanFixedEffect > 3 * 0.002);
    }
}
