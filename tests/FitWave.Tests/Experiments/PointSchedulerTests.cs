using System.Collections.Concurrent;
using FitWave.Experiments;

namespace FitWave.Tests.Experiments;

public sealed class PointSchedulerTests
{
    // Only a deadlock waits this long.
    private static readonly TimeSpan Forever = TimeSpan.FromMinutes(1);

    [Fact]
    public void StaysWithinItsThreadsAndMemoryAndRetriesWithMore()
    {
        var random = new Random(1);
        long[] needs = [.. Enumerable.Range(0, 200).Select(_ => random.NextInt64(1, 1200))];
        (long threads, long memory, bool exceeded) = (0, 0, false);
        var fitted = new ConcurrentDictionary<int, bool>();

        // The forecast is a tenth of the truth at every other point.
        new PointScheduler(6, 1000, point => new PointCost(1, needs[point] / (point % 2 == 0 ? 1.0 : 10.0)), (point, allowance, _) =>
        {
            if (Interlocked.Add(ref threads, allowance.Threads) > 6 | Interlocked.Add(ref memory, allowance.MemoryBytes) > 1000)
                exceeded = true;
            Thread.Sleep(1);
            Interlocked.Add(ref threads, -allowance.Threads);
            Interlocked.Add(ref memory, -allowance.MemoryBytes);
            bool fits = needs[point] <= allowance.MemoryBytes;
            if (fits || allowance.IsAllMemory)
                Assert.True(fitted.TryAdd(point, fits));
            return fits || allowance.IsAllMemory;
        }).Run([.. Enumerable.Range(0, needs.Length)], TestContext.Current.CancellationToken);

        Assert.False(exceeded);
        Assert.Equal(needs.Select(need => need <= 1000), Enumerable.Range(0, needs.Length).Select(point => fitted[point]));
    }

    [Fact]
    public void UsesEveryThreadAtOnce()
    {
        using var together = new Barrier(4);
        new PointScheduler(4, 1000, _ => new PointCost(1, 1), (_, _, stop) => together.SignalAndWait(Forever, stop) ? true : throw new TimeoutException())
            .Run([0, 1, 2, 3], TestContext.Current.CancellationToken);
        Assert.Equal(1, together.CurrentPhaseNumber);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1000)]
    public void HandsIdleThreadsToALongPointWhenTheNextIsDoneOrWaitsForMemory(long nextBytes)
    {
        List<int> lent = [];
        new PointScheduler(2, 1000, point => new PointCost(1, point == 1 ? nextBytes : 1), (point, allowance, pause) =>
        {
            if (point == 1)
                return true;
            lent.Add(allowance.Threads);
            if (allowance.Threads == 1)
                pause.WaitHandle.WaitOne(Forever);
            pause.ThrowIfCancellationRequested();
            return true;
        })
        { Patience = TimeSpan.Zero }.Run([0, 1], TestContext.Current.CancellationToken);
        Assert.Equal([1, 2], lent);
    }

    [Fact]
    public void AnErrorLetsTheOthersSaveAndStartsNoMore()
    {
        using var together = new Barrier(2);
        var saved = new ConcurrentBag<int>();
        var scheduler = new PointScheduler(2, 1000, _ => new PointCost(1, 1), (point, _, stop) =>
        {
            together.SignalAndWait(Forever, CancellationToken.None);
            if (point == 0)
                throw new CannotComputeException("The disk is full.");
            if (stop.WaitHandle.WaitOne(Forever))
                saved.Add(point);
            throw new OperationCanceledException(stop);
        });
        Assert.Throws<CannotComputeException>(() => scheduler.Run([0, 1, 2, 3], TestContext.Current.CancellationToken));
        Assert.Equal([1], saved);
    }
}
