namespace FitWave.Simd;

/// <summary>For each set of lanes to keep, the permutation that moves them to the front.</summary>
internal static class LaneOrders
{
    public static readonly ulong[] OfEight = [.. Orders(8).Select(lane => (ulong)lane)];

    /// <summary>AVX2 permutes 32-bit halves, so each entry names both halves of its lane.</summary>
    public static readonly ulong[] OfFourInHalves = [.. Orders(4).Select(lane => (2 * (ulong)lane) | (((2 * (ulong)lane) + 1) << 32))];

    private static IEnumerable<int> Orders(int lanes) =>
        Enumerable.Range(0, 1 << lanes).SelectMany(keep => Enumerable.Range(0, lanes).OrderBy(lane => (~keep >> lane) & 1));
}
