namespace FitWave.Verification.Docs;

/// <summary>Loads the completion script into bash, and asks it what Tab would offer.</summary>
[Trait("Share", "Quick")]
public sealed class CompletionTests
{
    [Theory]
    [InlineData("ins", "inspect")]
    [InlineData("run --outc", "--outcrossing-rate")]
    [InlineData("run model.toml --recombination c", "communal")]
    [InlineData("inspect data.csv --fitness-scale g", "growth-ratio")]
    [InlineData("run mod", "")]
    public void BashCompletes(string typed, string offered)
    {
        using var sandbox = new Sandbox();
        string script = TestCli.Run("completion", "bash").Out
            + $"COMP_WORDS=(fitwave {typed}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); _fitwave; echo \"${{COMPREPLY[*]}}\"";
        Assert.Equal(offered, sandbox.Run("Completion", "bash", "-c", script).Trim());
    }
}
