using FitWave.Simd;

namespace FitWave.Tests.Simd;

public class NativeBlockTests
{
    [Fact]
    public void RowsKeepTheirBitsAsTheStoreGrowsPastTheHeapAndShrinks()
    {
        using var rows = new RowStore();
        long kept = 0;
        foreach (long capacity in (long[])[10, 3000, 70_000, 70_001, 400_000, 90_000, 5, 100_000])
        {
            kept = Math.Min(kept, capacity);
            rows.Reshape(capacity, RowStore.ChunkWords, 0, kept);
            Assert.Equal(kept, Enumerable.Range(0, (int)kept).Count(row => !rows.Bits(row).ContainsAnyExcept((ulong)row + 1)));
            for (; kept < capacity; kept++)
                rows.Bits(kept).Fill((ulong)kept + 1);
        }
    }

    [Fact]
    public void ASizeThatTheSystemRefusesLeavesTheRowsAsTheyWere()
    {
        using var rows = new RowStore();
        rows.Reshape(100_000, RowStore.ChunkWords, 0, 0);
        rows.Bits(99_999).Fill(7);
        Assert.ThrowsAny<OutOfMemoryException>(() => rows.Reshape(1L << 54, RowStore.ChunkWords, 0, 100_000));
        Assert.Equal((100_000, 7ul), (rows.Capacity, rows.Bits(99_999)[0]));
    }
}
