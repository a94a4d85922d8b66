using FitWave.IO;
using FitWave.Models;

namespace FitWave.Tests.IO;

public sealed class FitnessTableTests
{
    private const string Long = """
        Generation,Population,Fitness,Note
        0,Aré - 1,1.001,start
        500,Aré - 1,1.125,x
        12000,Aré - 1,1.503,x
        0,B,0.998,x
        500,B,,lost
        12000,B,1.612,x
        """;

    // The values come back as they are written, though many look like ratios.
    private static readonly FitnessTableOptions Log = new() { Scale = FitnessScale.Log, Ancestor = "0" };

    private static readonly FitnessMeasurement[] Expected =
        [new("Aré - 1", 0, 1.001), new("Aré - 1", 500, 1.125), new("Aré - 1", 12000, 1.503), new("B", 0, 0.998), new("B", 12000, 1.612)];

    [Theory]
    [MemberData(nameof(SavedFiles.Names), MemberType = typeof(SavedFiles))]
    public void EveryOrdinarySavingReadsTheSame(string form)
    {
        FitnessTable table = SavedFiles.Read(SavedFiles.As(form, Long), path => FitnessTable.Read(path, Log));
        Assert.Equal(Expected, table.Measurements);
        Assert.Equal(1, table.Skipped);
    }

    [Theory]
    [InlineData("generation,Aré - 1,B,mean,SD\n0,1.001,0.998,1,0.1\n500,1.125,NA,1.1,0.1\n12000,1.503,1.612,1.5,0.1")]
    [InlineData("population,0,500,12000\nAré - 1,1.001,1.125,1.503\nB,0.998,,1.612\nMean,1,1.1,1.5")]
    [InlineData("Generation,0,500,12000\nAre\u0301 - 1,1.001,1.125,1.503\nB,0.998,,1.612")]
    [InlineData("segregant,0,500,12000\nAré - 1,1.001,1.125,1.503\nB,0.998,,1.612")]
    [InlineData(",gen_0,gen_500,gen_12000\nAré - 1,1.001,1.125,1.503\nB,0.998,,1.612")]
    [InlineData("pop;X0;X500;X12000\nAré – 1;1,001;1,125;1,503\nB;0,998;#DIV/0!;1,612")]
    [InlineData("gen,line,w\n(count),,(ratio)\n0,Aré - 1,1.001\n5e2,Aré - 1,1.125\n1.2E+04,Aré - 1,1.503\n0.0,B,.998\n12000,B,1.612\nSource: notebook")]
    public void OtherLayoutsReadTheSame(string text) =>
        Assert.Equal(Expected, Read(text, Log).Measurements.OrderBy(m => m.Population, StringComparer.Ordinal).ThenBy(m => m.Generation));

    [Theory]
    [InlineData("...1", "1", "2", "3")]
    [InlineData("X.1", "2", "5", "9")]
    [InlineData("colonies", "310", "295", "402")]
    [InlineData("OD600", "0.51", "0.62", "0.58")]
    public void RowNumbersAndCountsAreNoPopulations(string name, string first, string second, string third)
    {
        FitnessTable table = Read($"{name},generation,Aré - 1,B\n{first},0,1.001,0.998\n{second},500,1.125,NA\n{third},12000,1.503,1.612", Log);
        Assert.Equal(Expected, table.Measurements.OrderBy(m => m.Population, StringComparer.Ordinal).ThenBy(m => m.Generation));
        Assert.Contains(table.Warnings, warning => warning.StartsWith($"Column '{name}' was not taken", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("population", "replicate", "--population-column")]
    [InlineData("strain", "rep", "--population-column")]
    public void PoolingOverANumberedColumnIsReported(string population, string other, string flag)
    {
        FitnessTable table = Read($"generation,{population},{other},fitness\n0,A,30,0\n0,A,37,0\n100,A,30,0.1\n100,A,37,0.3", Log);
        Assert.Contains($"differ in column '{other}'", Assert.Single(table.Warnings));
        Assert.Contains(flag, table.Warnings[0]);
    }

    [Fact]
    public void RowNamesOfASubsetAreNamedAsTheCause() =>
        Assert.Contains("row.names", Assert.Throws<InvalidInputException>(() => Read("generation\tpop\tfitness\n2\t0\tA\t0\n5\t100\tA\t0.02", Log)).Message);

    [Theory]
    [InlineData(FitnessScale.Log, 2)]
    [InlineData(FitnessScale.Relative, 0.693147180559945)]
    [InlineData(FitnessScale.GrowthRatio, 0.480453013918201)]
    public void ScalesConvertToLogFitness(FitnessScale scale, double expected) =>
        Assert.Equal(expected, Read("generation,fitness\n10,2", new() { Scale = scale }).Measurements[0].LogFitness, 12);

    [Fact]
    public void AnUnsettledScaleGivesCountsButNoValues()
    {
        FitnessTable table = Read("generation,relative fitness\n0,1.0\n10,1.1");
        Assert.Equal((2, null, null), (table.Count, table.Scale, table.MeanLogFitness));
        Assert.Contains(":fitness_scale=relative", Assert.Throws<InvalidInputException>(() => table.Measurements).Message);
    }

    [Fact]
    public void FitWavesOwnTrajectoryNeedsNoOptions() => Assert.Equal(
        [new("0", 0, 0), new("0", 10, 0.25), new("1", 10, 0.5)],
        Read("replicate,generation,mean_log_fitness,fitness_variance,population_size\n0,0,0,0,100\n0,10,0.25,1e-3,99\n1,10,0.5,1e-3,98").Measurements);

    [Fact]
    public void LabelsMayStartWithAHash() => Assert.Equal(["#1", "#2"], Read("population,generation,log fitness\n#1,0,0\n#1,9,0.1\n#2,9,0.2").Populations);

    [Fact]
    public void DaysBecomeGenerations() =>
        Assert.Equal([0, 20], Read("day,fitness\n0,0\n2,0.1", Log with { GenerationColumn = "DAY", GenerationsPerUnit = 10 }).Generations);

    [Fact]
    public void APrefixChoosesTheColumnsOfAWideTable() =>
        Assert.Equal(["fitness_a", "fitness_b"], Read("gen,fitness_a,fitness_b,fitness_sd\n5,0.1,0.2,0.01", Log with { FitnessColumns = ["fitness_*"] }).Populations);

    [Theory]
    [InlineData("a1 b1", "env=ypd")]
    [InlineData("a1 a2", "id=a*")]
    [InlineData("a1", "id=a*", "env=YPD")]
    [InlineData("a2 b1", "id=a2", "id=b1")]
    [InlineData("b1", "id!=a1", "id!=a2")]
    [InlineData("a1 a2", "temp=30")]
    [InlineData("a1 a2", "temp<37")]
    [InlineData("b1", "temp > 3e1")]
    [InlineData("a2", "fitness>=0.2", "fitness<0.3")]
    [InlineData("a1", "temp<=30", "env=YPD")]
    public void WhereChoosesRows(string expected, params string[] where) => Assert.Equal(
        expected.Split(' '),
        Read("id,env,temp,fitness\na1,YPD,30,0.1\na2,SC,30.0,0.2\nb1,YPD,37,0.3", Log with { Where = where, AtGeneration = 100 }).Populations);

    [Theory]
    [InlineData("gen,tube,fitness\n5,1,0.1\n5,2,0.2", "--population-column")]
    [InlineData("gen,pop,fitness\n5,A 1,0.1\n6,a1,0.2", "differ only in case or spaces")]
    [InlineData("gen,fitness\n0,0\n#5,0.1\n9,0.2", "starting with #")]
    [InlineData("gen,a,b\n0,0,0\n5,0.1\n9,0.2,0.3", "fewer cells")]
    [InlineData("gen,a,b,day\n0,0,0,1\n9,0.2,0.3,2", "'day' was not taken for a population")]
    public void WhatLooksWrongIsSaid(string text, string warning) => Assert.Contains(warning, string.Join('\n', Read(text, Log).Warnings));

    [Theory]
    [InlineData("gen,fitness\n0,1,00\n500,1,12", "line 2: this row has 3 cells")]
    [InlineData("gen,fitness,note\n0,1,\n500,1,12,", "line 3: this row has 4 cells")]
    [InlineData("gen pop fitness\n0 a 1.0\n5 1.1\n9 a 1.2", "line 3: this row has 2 cells")]
    [InlineData("gen,fitness\n0,1.0\n5,about 1.2", "line 3: 'about 1.2' in column 'fitness' is not a number")]
    [InlineData("gen,fitness\n0,1.0\n5,12%", "as fractions")]
    [InlineData("gen,fitness\n0,1.0\n5,-999", "code for a missing value")]
    [InlineData("gen,fitness\n0,1.0\n5,0", "must be above 0")]
    [InlineData("gen,fitness\n-5,1.0", "is negative")]
    [InlineData("gen;fitness\n500;1.05\n1.500;1.1", "--decimal-mark")]
    [InlineData("gen;fitness\n5;1.05\n6;1,125", "may be a fraction or thousands")]
    [InlineData("pop,gen,fitness\na,0,1.0\n,5,1.1", "missing from column 'pop' in 1 row, from line 3")]
    [InlineData("pop,gen,fitness\na,0,1.0\n\"b,5,1.1\nc,5,1.2", "line 3: a quote")]
    [InlineData("gen,fitness,note\n0,1.0,x\n5,1.1,\"odd\n6,1.2,x\n7,1.3,\"fine\"", "line 3: a quote")]
    [InlineData("day,fitness\n0,1.0\n1,1.1", "--generations-per-unit")]
    [InlineData("Generation (x1000),fitness\n0,1.0\n1,1.1", "--generations-per-unit")]
    [InlineData("pop,fitness\na,1.0", "--at-generation")]
    [InlineData("generation,0,500\n1,1.0,1.1\n2,1.0,1.2", "down the first column or along the header")]
    [InlineData("pop,1,2,3\na,1.0,1.1,1.2", "generations or replicates")]
    [InlineData("gen,fitness_30C,fitness_37C\n0,1.0,1.1", "--fitness-column")]
    [InlineData("gen,pop,value\n0,a,1.0", "--fitness-column")]
    [InlineData("gen,log2 fitness\n0,1.0", "base 2")]
    [InlineData("gen,fitness (%)\n0,100", "percentages")]
    [InlineData("0,1.0\n5,1.1", "there is no header")]
    [InlineData("gen,fitness\n", "no rows of data")]
    [InlineData(" \n", "is empty")]
    public void FaultsAndAmbiguitiesAreNamed(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InvalidInputException>(() => Read(text, new() { Scale = FitnessScale.Relative })).Message);

    [Theory]
    [InlineData('.', 1.5)]
    [InlineData(',', 1500)]
    public void TheDecimalMarkCanBeStated(char mark, double generation) =>
        Assert.Equal([generation], Read("gen;fitness\n1.500;2", Log with { DecimalMark = mark }).Generations);

    [Fact]
    public void TwoListsOfConditionsMustBothHold()
    {
        FitnessTable table = SavedFiles.Read(SavedFiles.Utf8(Long), path => FitnessTable.Read(TableSource.Parse(path) with
        {
            Options = Log with { Where = ["Generation=0", "Generation=500"] },
            AlsoWhere = ["Generation=500", "Generation=12000"],
        }));
        Assert.Equal([500], table.Generations);
        Assert.Equal([3], table.Lines);
    }

    [Theory]
    [InlineData("Ara+1", "Ara-1", false)]
    [InlineData("1.1", "11", false)]
    [InlineData("A10", "A1", false)]
    [InlineData("Mut-", "Mut", false)]
    [InlineData("A01", "A_1", true)]
    [InlineData("7", "7.0", true)]
    public void LabelsThatLookLikeSlipsAreNamed(string one, string other, bool warns) =>
        Assert.Equal(warns, Read($"gen,pop,fitness\n5,{one},0.1\n6,{other},0.2", Log).Warnings.Count > 0);

    [Fact]
    public void MisspeltOptionsAreNamed()
    {
        Assert.Contains("Did you mean Fitness?", Assert.Throws<InvalidInputException>(() => Read(Long, new() { FitnessColumns = ["Fitnes"] })).Message);
        Assert.Contains("followed by a number", Assert.Throws<InvalidInputException>(() => Read(Long, new() { Where = ["generation<x"] })).Message);
        Assert.Contains("holds 'start', 'x', 'lost'", Assert.Throws<InvalidInputException>(() => Read(Long, new() { Where = ["note=x", "note=y"] })).Message);
    }

    private static FitnessTable Read(string text, FitnessTableOptions? options = null) => SavedFiles.Read(SavedFiles.Utf8(text), path => FitnessTable.Read(path, options));
}
