using FitWave.Numerics;
using MathNet.Numerics;

namespace FitWave.Tests.Numerics;

public class TheoryNumericsTests
{
    [Theory]
    [InlineData(-5)]
    [InlineData(0)]
    [InlineData(1.5)]
    [InlineData(12)]
    public void TheParabolicCylinderRatioMatchesItsFormForAWholeOrder(double theta)
    {
        // For a = 1, ψ = √(2π) e^(θ²/2) Φ(θ).
        double expected = theta + Elementary.NormalDensity(theta) / (SpecialFunctions.Erfc(-theta / Math.Sqrt(2)) / 2);
        Span<double> ratio = stackalloc double[1];
        ParabolicCylinder.Ratios(1, theta, 0, ratio);
        Assert.Equal(1, ratio[0] / expected, 1e-11);
    }

    [Fact]
    public void StencilsAreExactForPolynomials()
    {
        double[] values = [.. Enumerable.Range(-5, 10).Select(x => Math.Pow(x + 1, 9))];
        Assert.Equal(9, Vectors.Dot(Stencils.Weights(-5, 4, 0, 1), values), 1e-8);
        Assert.Equal(72, Vectors.Dot(Stencils.Weights(-5, 4, 0, 2), values), 1e-8);
        Assert.Equal(Math.Pow(1.3, 9), Stencils.Interpolate(values, 5.3), 1e-8);
    }

    [Fact]
    public void ARootIsFoundFromEitherSideOrRefused()
    {
        Assert.Equal(Math.Log(7), Roots.OfDecreasing(x => 7 - Math.Exp(x), -50, 1, 1e-13), 1e-12);
        Assert.Equal(Math.Log(7), Roots.OfDecreasing(x => 7 - Math.Exp(x), 50, 1, 1e-13), 1e-12);
        Assert.Throws<CannotComputeException>(() => Roots.OfDecreasing(_ => 1, 0, 1, 1e-13));
    }
}
