using System.Runtime.CompilerServices;
using FitWave.Models;
using FitWave.Numerics;
using FitWave.Simd;

namespace FitWave.Simulation;

/// <summary>
/// The columns in their order along a linear map, with a mask of all columns before every few ranks.
/// The mask of a meiosis is the XOR of one such mask for each crossover, corrected for the columns between it and the crossover.
/// </summary>
internal sealed class Linkage
{
    // The masks are kept small enough for the second cache, unless that would leave too many columns to correct.
    private const int TableWords = 40 * 1024, UsualSpacingBits = 4, WidestSpacingBits = 9;
    private const long LargestTableWords = 8 << 20;
    private readonly GeneticMap map;
    private readonly Workspace work;
    private readonly Genomes genomes;
    private readonly double[] starts;
    private readonly double unitsPerMorgan;

    // Each place's point, and one more than the number of the mutation that it was found for, so that a new entry matches none.
    private MapPoint[] columnPoints = [], rarePoints = [];
    private long[] columnIds = [], rareIds = [];
    private long[] orders = [];
    private uint[] limits = [];
    private int[] columns = [], grid = [];
    private Memory<ulong> masks;
    private double?[]? trackedLoci;
    private long layout = -1;
    private int locatedPlaces;

    public Linkage(GeneticMap map, Workspace work, Genomes genomes)
    {
        this.map = map;
        this.work = work;
        this.genomes = genomes;
        starts = new double[map.Chromosomes.Count + 1];
        for (int chromosome = 0; chromosome < map.Chromosomes.Count; chromosome++)
            starts[chromosome + 1] = starts[chromosome] + map.Chromosomes[chromosome].Morgans;
        unitsPerMorgan = starts[^1] > 0 ? (1L << 31) / starts[^1] : 0;
        ChromosomeRanks = new int[map.Chromosomes.Count];
    }

    /// <summary>The rank of the first column of each chromosome.</summary>
    public int[] ChromosomeRanks { get; }

    public MapPoint[] ColumnPoints => columnPoints;

    public MapPoint[] RarePoints => rarePoints;

    public ColumnGrid Grid { get; private set; }

    public PrefixMasks Table { get; private set; }

    /// <summary>The place of each tracked locus, or null if it is unlinked.</summary>
    public MapPoint?[] TrackedPoints { get; private set; } = [];

    public Meiosis CreateMeiosis() => new(this, map.Morgans, work.Kernels);

    /// <summary>The chance that a meiosis puts two places on different sides (Haldane's map function).</summary>
    public double RecombinationFraction(MapPoint a, MapPoint b) =>
        a.Chromosome != b.Chromosome ? 0.5
        : a.Distance == b.Distance ? 0
        : -0.5 * Precise.ExpM1(-2.0 * Math.Abs(a.Distance - b.Distance) / unitsPerMorgan);

    /// <summary>Catches up with the sites.</summary>
    public void Update()
    {
        if (work.Trackers is { } trackers && trackers.Loci != trackedLoci)
            LocateTrackedLoci(trackers.Loci);
        if (genomes.ListsRareSites)
            LocateRareSites();
        if (layout == genomes.Layout)
            return;
        layout = genomes.Layout;
        // With lists, columns are only given out at a clearing, so the free ones need no place on the map.
        int count = 64 * (genomes.ListsRareSites ? Math.Max(1, genomes.WordsInUse) : genomes.Rows.Words);
        int spacing = SpacingFor(count);
        count = Workspace.BlocksOf(count, 1 << spacing) << spacing;
        LocateColumns(count);
        Sort(count);
        BuildMasks(count, spacing);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Locate(ref MapPoint point, ref long known, long id)
    {
        if (known == id + 1)
            return;
        known = id + 1;
        point = PointAt(work.PositionOf(id));
    }

    private MapPoint PointAt(double shareOfGenome)
    {
        MapPosition position = map.Locate(shareOfGenome);
        double distance = (starts[position.Chromosome] + position.Morgans) * unitsPerMorgan;
        double end = Math.Min(int.MaxValue - 1, starts[position.Chromosome + 1] * unitsPerMorgan);
        return new(position.Chromosome, (int)Math.Min(distance, end));
    }

    private void LocateTrackedLoci(double?[] loci)
    {
        trackedLoci = loci;
        TrackedPoints = [.. loci.Select(locus => locus is double share ? PointAt(share) : (MapPoint?)null)];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LocateRareSites()
    {
        SiteTable rare = genomes.Rare;
        work.Ensure(ref rarePoints, rare.Extent);
        work.Ensure(ref rareIds, rare.Extent);
        // Between clearings, new sites only take places above those of the last new sites.
        (int place, int end) = layout == genomes.Layout ? (locatedPlaces, rare.Cursor) : (0, rare.Extent);
        for (; place < end; place++)
        {
            if (rare.Holds(place))
                Locate(ref rarePoints[place], ref rareIds[place], rare[place].Id);
        }

        locatedPlaces = rare.Cursor;
    }

    // Free columns are taken in order by mutations numbered in order, so they too can be placed on the map, once for many generations.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void LocateColumns(int count)
    {
        work.Ensure(ref columnPoints, count);
        work.Ensure(ref columnIds, count);
        long next = genomes.NextId;
        for (int column = 0; column < count; column++)
        {
            bool inUse = genomes.Columns.Holds(column);
            long id = inUse ? genomes.Columns[column].Id : genomes.ListsRareSites ? column : next;
            Locate(ref columnPoints[column], ref columnIds[column], id);
            next += inUse ? 0 : 1;
        }
    }

    // A counting sort into the cells of the grid, which is then finished by insertion, or by a general sort where the map crowds a cell.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sort(int count)
    {
        int gridShift = 31 - Math.Min(24, int.Log2(count) + 2);
        int cells = 1 << (31 - gridShift), crowd = 0;
        work.Ensure(ref grid, cells + 2);
        work.Ensure(ref orders, count);
        work.Ensure(ref limits, count + 1);
        work.Ensure(ref columns, count + (1L << WidestSpacingBits));
        columns.AsSpan(count, 1 << WidestSpacingBits).Clear();
        Span<int> first = grid.AsSpan(0, cells + 2);
        ReadOnlySpan<MapPoint> points = columnPoints.AsSpan(0, count);
        first.Clear();
        foreach (MapPoint point in points)
        {
            ref int members = ref first[(point.Distance >> gridShift) + 2];
            members++;
            crowd = Math.Max(crowd, members);
        }

        for (int cell = 3; cell < first.Length; cell++)
            first[cell] += first[cell - 1];
        for (int column = 0; column < points.Length; column++)
        {
            int rank = first[(points[column].Distance >> gridShift) + 1]++;
            orders[rank] = points[column].Order;
            columns[rank] = column;
        }

        if (crowd > 32)
            orders.AsSpan(0, count).Sort(columns.AsSpan(0, count));
        for (int rank = 1; rank < count; rank++)
        {
            for (int i = rank; i > 0 && orders[i - 1] > orders[i]; i--)
            {
                (orders[i - 1], orders[i]) = (orders[i], orders[i - 1]);
                (columns[i - 1], columns[i]) = (columns[i], columns[i - 1]);
            }
        }

        for (int rank = 0; rank < count; rank++)
            limits[rank] = points[columns[rank]].Limit;
        limits[count] = uint.MaxValue;
        Grid = new(limits, grid, gridShift + 1);
        for (int chromosome = 1, rank = 0; chromosome < ChromosomeRanks.Length; chromosome++)
        {
            while (rank < count && (int)orders[rank] < chromosome)
                rank++;
            ChromosomeRanks[chromosome] = rank;
        }
    }

    private int SpacingFor(int count)
    {
        int bits = 0;
        long words = (long)count * genomes.Rows.Words;
        while (bits < WidestSpacingBits && (words >> bits) > (bits < UsualSpacingBits ? TableWords : LargestTableWords))
            bits++;
        return bits;
    }

    private void BuildMasks(int count, int spacing)
    {
        int words = genomes.Rows.Words;
        work.EnsureAligned(ref masks, ((count >> spacing) + 1L) * words);
        Table = new(masks, columns, words, spacing);
        work.Kernels.Tabulate(Table, count);
    }
}
