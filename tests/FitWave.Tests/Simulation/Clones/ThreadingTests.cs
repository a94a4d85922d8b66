using System.Diagnostics;
using FitWave.Simulation;

namespace FitWave.Tests.Simulation;

public class ThreadingTests
{
    [Fact]
    public void EveryBlockRunsOnceAndFaultsReachTheCaller()
    {
        var team = new WorkerTeam(3);
        int[] runs = new int[40];
        for (int round = 0; round < 2000; round++)
        {
            team.Active = 1 + (round % 3);
            team.Run(1 + (round % runs.Length), (block, _) => Interlocked.Increment(ref runs[block]));
        }

        Assert.Equal(Enumerable.Range(0, runs.Length).Select(block => 50 * (runs.Length - block)), runs);
        team.Active = 3;
        Assert.Throws<DivideByZeroException>(() => team.Run(40, (block, _) => runs[block] /= 39 - block));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(16)]
    public void ATrialSettlesOnTheFastestNumberOfThreads(int fastest)
    {
        // The lengths of the steps are made up, so nothing here is timed.
        var trial = new ThreadTrial(16);
        int[] used = [.. Enumerable.Range(0, 20_000).Select(_ =>
        {
            int threads = trial.Begin();
            trial.Record((long)(Stopwatch.Frequency * 1e-3 * (1 + Math.Abs(Math.Log2(threads) - Math.Log2(fastest)))));
            return threads;
        })];
        Assert.InRange(used[10_000..].Count(threads => threads == fastest), 9700, 10_000);
    }
}
