using FitWave.Models;
using static FitWave.TestSupport.TransferComparison;

namespace FitWave.Verification.Engines;

/// <summary>Building only the survivors of serial transfer stays within its stated errors, over thousands of cultures.</summary>
public sealed class SurvivorAgreement
{
    private const string Mixed = "N=8000 dilution=20 s=0.05 U=0.005 deleterious_rate=0.03 deleterious_selection=0.05";

    [Theory]
    [InlineData(Yeast, 20)]
    [InlineData(Bacteria, 20)]
    [InlineData(HighRates, 10)]
    [InlineData(Mixed + " r=0.05 recombination=communal diminishing_returns=2 epistatic_variance=1e-3", 10)]
    [InlineData("N=40000 dilution=64 s=0.04 effects=exponential U=0.004 r=0.1 diminishing_returns=24 "
        + "deleterious_rate=0.02 deleterious_selection=0.002", 10)]
    [InlineData(Mixed + " r=0.1 recombination=tracts genome_length=1000 tract_length=200 changes=10:dilution=4+16:dilution=40", 10)]
    public void ItAgreesWithBuildingEveryCell(string settings, int cycles) => AssertAgree(settings, Engine.Clones, cycles, replicates: 3000);
}
