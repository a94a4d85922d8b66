using FitWave.Experiments;

namespace FitWave.Reports;

/// <summary>The rate of adaptation, or the gain, over two varied settings, with the region in which the theory is valid outlined.</summary>
internal static class SweepHeatMap
{
    public const string Name = "heat_map";
    private const int MostCells = 120, MostDots = 20;

    /// <summary>The figure, or null if only one setting varies.</summary>
    public static Figure? Of(PlottedGrid grid)
    {
        if (grid.Second is not { } upward)
            return null;
        int[] across = grid.Across.Choose(MostCells, onAxis: false), up = upward.Choose(MostCells, onAxis: false);
        double[] x = [.. across.Select((_, i) => (double)i)], y = [.. up.Select((_, j) => (double)j)];
        Cell[,] CellsOf(int row) => Fill(x.Length, y.Length, (i, j) => Cell.Of(grid.At(row, across[i], up[j])));
        Cell[][,] slices = [.. grid.Slices.Select(slice => CellsOf(slice.Row))];
        Cell[] all = [.. slices.SelectMany(slice => slice.Cast<Cell>())];

        // One colour scale for all panels of v, so that they can be compared.
        double[] rates = [.. all.SelectMany(cell => new[] { cell.Theory, cell.Simulation }).Where(double.IsFinite).DefaultIfEmpty(0)];
        Axis rate = grid.AxisFor(rates);
        rate = rates.Min() < rates.Max() ? rate with { Minimum = rates.Min(), Maximum = rates.Max() } : rate;
        string validity =
            all.Any(cell => cell.Valid) ? "The outline encloses the points at which the theory is valid; dots mark where it is not. "
            : all.Any(cell => double.IsFinite(cell.Theory)) ? "The theory is valid at none of these points. "
            : "";

        Axis xAxis = grid.Across.OfCells(across), yAxis = upward.OfCells(up);
        Axis ratio = grid.AxisFor(all.Select(cell => cell.Ratio)) with { Label = "Ratio of v" };

        Panel Map(string? title, Cell[,] cells, Func<Cell, double> value, Axis scale) => new(xAxis, yAxis,
        [
            new HeatMap(x, y, Fill(x.Length, y.Length, (i, j) => value(cells[i, j])), scale),
            .. Validity(x, y, cells),
        ])
        { Title = title };

        Panel[] panels = slices is [var only] && !grid.TheoryOnly && all.Any(cell => double.IsFinite(cell.Ratio))
            ?
            [
                Map("Simulation", only, cell => cell.Simulation, rate),
                Map("Theory", only, cell => cell.Theory, rate),
                Map("Simulation over theory", only, cell => cell.Ratio, ratio),
            ]
            : [.. slices.Select((cells, i) => Map(grid.Slices[i].Title, cells, cell => grid.TheoryOnly ? cell.Theory : cell.Simulation, rate))];
        string kind = panels.Length > slices.Length ? "" : grid.TheoryOnly ? "predicted " : "simulated ";
        return new Figure(
            grid.FileName(Name),
            $"The {kind}{grid.Quantity} by {grid.Across.Key} and {upward.Key}. {validity}"
                + "Each value has a cell of the same size, and a blank cell has no result." + grid.Omissions(across.Length, up.Length),
            panels);
    }

    // An outline that meets the frame leaves it unclear which side is in, so the other side is dotted.
    private static IEnumerable<Layer> Validity(double[] x, double[] y, Cell[,] cells)
    {
        if (cells.Cast<Cell>().Any(cell => cell.Valid))
            yield return new Outline(x, y, Fill(x.Length, y.Length, (i, j) => cells[i, j].Valid)) { Label = "Theory is valid", Colour = Colour.Black };
        (int I, int J)[] dots = [.. from i in Dotted(x.Length) from j in Dotted(y.Length) where cells[i, j] is { Valid: false, Theory: not double.NaN } select (i, j)];
        if (dots.Length > 0)
            yield return new Points([.. dots.Select(dot => x[dot.I])], [.. dots.Select(dot => y[dot.J])]) { Label = "Not valid", Colour = Colour.Grey, Hollow = true, Radius = 1.3 };

        static IEnumerable<int> Dotted(int count) => Enumerable.Range(0, count).Chunk((count + MostDots - 1) / MostDots).Select(run => run[run.Length / 2]);
    }

    private static T[,] Fill<T>(int columns, int rows, Func<int, int, T> value)
    {
        var cells = new T[columns, rows];
        for (int i = 0; i < columns; i++)
        {
            for (int j = 0; j < rows; j++)
                cells[i, j] = value(i, j);
        }

        return cells;
    }

    private readonly record struct Cell(double Theory, double Simulation, double Ratio, bool Valid)
    {
        public static Cell Of(PointResult? point) => new(
            Theory: point?.TheoryV ?? double.NaN,
            Simulation: point?.Simulated ?? double.NaN,
            Ratio: point?.Ratio ?? double.NaN,
            Valid: point?.TheoryValid == true);
    }
}
