namespace FitWave.Simd;

/// <summary>For each set of lanes to keep, the permutation that moves them to the front.</summary>
internal static class LaneOrders
{
    public static readonly ulong[] OfEight = [.. Orders(8).Select(lane => (ulong)lane)];

    /// <summary>AVX2 permutes 32-bit halves, so each lane takes two entries.</summary>
    public static readonly uint[] OfFourInHalves = [.. Orders(4).SelectMany(lane => new[] { (uint)(2 * lane), (uint)((2 * lane) + 1) })];

    private static IEnumerable<int> Orders(int lanes) =>
        Enumerable.Range(0, 1 << lanes).SelectMany(keep => Enumerable.Range(0, lanes).OrderBy(lane => (~keep >> lane) & 1));
}
