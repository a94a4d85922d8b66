using FitWave.Models;
using FitWave.Theory;

namespace FitWave.Tests.Theory;

internal static class Close
{
    public static void Relative(double? expected, double? actual, double tolerance) =>
        Assert.True(Math.Abs((actual / expected ?? double.NaN) - 1) <= tolerance, $"Expected {expected} within {tolerance}, relative, but found {actual}.");
}

internal static class Solve
{
    public static EstablishmentResult Establishment(EstablishmentProblem problem, EstablishmentOptions? options = null) =>
        FitWave.Theory.Establishment.Solve(problem, options, TestContext.Current.CancellationToken);

    /// <summary>The paper's equation, with σ = 0.01 and r and s in units of σ.</summary>
    public static EstablishmentResult Weak(Recombination recombination, double r, double s, EstablishmentOptions? options = null) =>
        Establishment(new(0.01, 0.01 * s, 0.01 * r, recombination, TimeModel.Continuous, weakSelection: true), options);

    public static Prediction Rate(string settings) => Predictor.PredictRate(TestModels.Parse(settings));

    /// <summary>The prediction of the paper's equation.</summary>
    public static Prediction Gaussian(string settings) => Rate(settings + " theory=gaussian_wave");

    public static Prediction Everything(string settings) => Predictor.Predict(TestModels.Parse(settings));
}
