namespace FitWave.Tests.Commands;

public sealed class BadInputTests : IDisposable
{
    // It would run for days, so a test that ends has been refused before the work.
    private const string Long = "-N 1e4 -s 0.01 --generations 1e12";
    private readonly TempFolder temp = new();

    public void Dispose() => temp.Dispose();

    [Theory]
    [InlineData("-r 0.1 -U -0.01", "beneficial_rate (-U) is -0.01")]
    [InlineData("-r 2 -U 0.01", "outcrossing_rate (-r) is 2")]
    [InlineData("-r NaN -U 0.01", "outcrossing_rate (-r) is NaN")]
    [InlineData("-r 0,5 -U 0.01", "outcrossing_rate (-r) is 0,5")]
    [InlineData("-r 0.1 -U 0.01 -L 10", "Both beneficial_rate")]
    [InlineData("-r 0.1", "Neither beneficial_rate")]
    [InlineData("-r 0.1 -U 0.01 absent.toml", "absent.toml")]
    [InlineData("-r 0.1 -U 0.01 --genetic-map absent.map", "absent.map")]
    [InlineData("-r 0.1 -U 0.01 --replicate 3", "Unknown flag --replicate. Did you mean --replicates?")]
    [InlineData("-r 0.1 -U 0.01 --burn_in=3", "Did you mean --burn-in?")]
    [InlineData("-r 0.1 -Ub 0.01", "Unknown flag -Ub. Did you mean -U?")]
    [InlineData("-r 0.1 -u 0.01", "Unknown flag -u. Did you mean -U?")]
    [InlineData("-r 0.1 -U 0.01 -seed 1", "Unknown flag -seed. Did you mean --seed?")]
    [InlineData("-r 0.1 -U 0.01 -replicates=3", "Unknown flag -replicates. Did you mean --replicates?")]
    [InlineData("-r -inf -U 0.01", "outcrossing_rate (-r) is -inf")]
    [InlineData("-r 0.1 -U 0.01 -r 0.2", "-r")]
    [InlineData("-r 0.1 -U", "-U")]
    [InlineData("-r 0.1 -U 0.01 --format xlsx", "--format is xlsx")]
    [InlineData("-r 0.1 -U 0.01 --checkpoint-interval 0,5", "--checkpoint-interval is 0,5")]
    [InlineData("-r 0.1 -U 0.01 --checkpoint-interval 0", "--checkpoint-interval is 0")]
    [InlineData("-r 0.1 -U 0.01 --engine classes", "engine = classes cannot run")]
    public void ABadFlagIsNamedAndNothingIsWritten(string flags, string cause)
    {
        AssertRefused(cause, ["run", "--out", temp["out"], .. $"{Long} {flags}".Split(' ')]);
        Assert.False(Directory.Exists(temp["out"]));
    }

    [Theory]
    [InlineData("", "A command is needed")]
    [InlineData("simulat", "Did you mean simulate?")]
    [InlineData("--json predict", "Write the command first: fitwave predict --json")]
    [InlineData("run -s 0.1", "1e15. outcrossing_rate (-r) is missing")]
    [InlineData("resume", "Required argument")]
    [InlineData("resume no-such-folder", "does not exist")]
    public void ABadCommandIsNamed(string line, string cause) => AssertRefused(cause, line.Split(' ', StringSplitOptions.RemoveEmptyEntries));

    [Fact]
    public void AMisspeltKeyIsNamed()
    {
        File.WriteAllText(temp["model.toml"], "outcrossing_rat = 0.1\n");
        AssertRefused("outcrossing_rat", ["run", temp["model.toml"], .. $"{Long} -U 0.01".Split(' ')]);
    }

    [Fact]
    public void ARateOverAFileWithLociSaysHowToChangeTheScheme()
    {
        File.WriteAllText(temp["model.toml"], "loci = 10\n");
        AssertRefused("model file, remove it there", ["run", temp["model.toml"], .. $"{Long} -r 0.1 -U 0.01".Split(' ')]);
    }

    [Theory]
    [InlineData("file")]
    [InlineData("file/below")]
    public void AFolderThatCannotBeWrittenIsNamed(string path)
    {
        File.WriteAllText(temp["file"], "mine");
        AssertRefused($"--out '{temp[path]}'", ["run", "--out", temp[path], .. $"{Long} -r 0.1 -U 0.01".Split(' ')]);
    }

    [Fact]
    public void AFlagIsNotTakenForTheFolder() => AssertRefused("--out", ["run", .. $"{Long} -r 0.1 -U 0.01 --out --json".Split(' ')]);

    [Fact]
    public void ARunTooLargeForAnyMachineIsRefusedWithItsSize()
    {
        CommandResult result = TestCli.Run("run", "-N", "1e12", "-s", "0.01", "-r", "1", "-U", "1e-6", "--out", temp["out"]);
        Assert.Equal(3, result.Status);
        Assert.Matches(@"would need about [\d.]+ [TPE]B of memory", result.Error);
        Assert.False(Directory.Exists(temp["out"]));
    }

    private static void AssertRefused(string cause, string[] args)
    {
        CommandResult result = TestCli.Run(args);
        Assert.Contains(cause, result.Error);
        Assert.Equal((2, ""), (result.Status, result.Out));
        Assert.DoesNotContain("   at ", result.Error);
    }
}
