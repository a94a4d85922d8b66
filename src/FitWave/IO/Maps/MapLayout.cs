namespace FitWave.IO;

/// <summary>A column of a map, and the factor that turns it into base pairs, Morgans, or Morgans per base pair.</summary>
internal sealed record MapColumn(InputColumn Column, double Factor, bool UnitIsStated = true);

/// <summary>Decides what the columns of a map file hold.</summary>
internal sealed class MapLayout
{
    private const string Forms = "A map has the columns chr, pos and cM (or a rate in cM/Mb); a table of chromosomes has chromosome, cM and optionally length_bp.";
    private readonly TextTable table;
    private readonly string form = "";

    public MapLayout(TextTable table)
    {
        this.table = table;
        List<Row> sample = table.Sample();
        if (sample.Count == 0)
            throw table.File.Error("the table has no rows of data.");
        if (!table.HasHeader)
        {
            (form, int chromosome, int position, int? rate, int map) = Headerless(sample, table.Columns.Count)
                ?? throw table.File.Error($"with no header, the columns cannot be told apart. Add a first line that names them. {Forms}");
            (Chromosome, Position) = (table.Columns[chromosome], new MapColumn(table.Columns[position], 1));
            (Rate, Map) = (rate is int index ? new MapColumn(table.Columns[index], 1e-8) : null, new MapColumn(table.Columns[map], 0.01, UnitIsStated: rate is not null));
            return;
        }

        Chromosome = Find(MapNames.Chromosome, "chromosome");
        Circular = table.Columns.FirstOrDefault(MapNames.IsCircularFlag);
        Position = Find(MapNames.Position, "physical position") is { } physical ? new MapColumn(physical, MapNames.BaseUnit(physical) ?? 1) : null;
        Map = Find(MapNames.Map, "map position") is { } genetic ? new MapColumn(genetic, MapNames.MapUnit(genetic) ?? 0.01, MapNames.MapUnit(genetic) is not null) : null;
        InputColumn? rates = Find(MapNames.Rate, "rate");
        if (rates is not null && MapNames.BaseUnit(rates) is double bases && (MapNames.MapUnit(rates) ?? (bases == 1 ? 1 : null)) is double morgans)
            Rate = new MapColumn(rates, morgans / bases);
        else if (rates is not null && Map is null)
            throw table.File.Error($"column {rates} has no unit. Name it 'rate (cM/Mb)', 'rate (cM/kb)' or 'rate (per bp)'.");
        if (Map is null && (Rate is null || Position is null))
        {
            string rename = Position is { } bare && MapNames.BaseUnit(bare.Column) is null ? $" If column {bare.Column} holds centimorgans, as in R/qtl, rename it cM." : "";
            throw table.File.Error($"no column is named like a map position.{rename} {Forms} {table.ColumnList}");
        }

        End = Position is not null && table.Columns.FirstOrDefault(MapNames.IsEnd) is { } end ? new MapColumn(end, MapNames.BaseUnit(end) ?? Position.Factor) : null;
        if (End is not null && Rate is null)
            throw table.File.Error($"the rows are intervals, so column {Map!.Column} could be their length or a position. Add a column 'rate (cM/Mb)', or keep one position a row.");
        HasLengths = (Map is not null && MapNames.IsLength(Map.Column)) || (Position is not null && MapNames.IsLength(Position.Column));
        if (HasLengths && Chromosome is null)
            Chromosome = table.Columns.FirstOrDefault(column => column.Is("name", "id", ""));
        if (!HasLengths && Position is null && Chromosome is null)
            throw table.File.Error($"no column is named like a chromosome or a physical position. {Forms} {table.ColumnList}");
    }

    public InputColumn? Chromosome { get; }

    public InputColumn? Circular { get; }

    public MapColumn? Position { get; }

    /// <summary>The end of each interval, where rows are intervals that start at <see cref="Position"/>.</summary>
    public MapColumn? End { get; }

    public MapColumn? Rate { get; }

    public MapColumn? Map { get; }

    /// <summary>Whether the header says that each row gives the length of a chromosome.</summary>
    public bool HasLengths { get; }

    /// <summary>Which of the usual forms rows without a header have, by the look of their columns.</summary>
    public static (string Form, int Chromosome, int Position, int? Rate, int Map)? Headerless(List<Row> sample, int width)
    {
        // Most rows suffice, so that a faulty one is reported with its line.
        bool Mostly(int column, Func<string, bool> test) => sample.Count(row => test(row[column])) * 4 >= sample.Count * 3;
        bool Whole(int column) => Mostly(column, cell => NumberText.Read(cell, '.') is double a && double.IsInteger(a) || NumberText.Read(cell, ',') is double b && double.IsInteger(b));
        bool Numeric(int column) => Mostly(column, NumberText.IsNumber);
        bool Labels(int column) => (Whole(column) || !Numeric(column)) && sample.CountBy(row => row[column]).Count() * 3 <= sample.Count * 2;

        return width switch
        {
            4 or 6 when Whole(3) && !Numeric(1) && (width == 4 || !Numeric(4) || !Numeric(5)) => ("PLINK form", 0, 3, null, 2),
            4 when Whole(3) && Whole(1) && Labels(0) && sample.Max(row => NumberText.Read(row[3], '.')) > 10_000 => ("PLINK form", 0, 3, null, 2),
            4 when Whole(1) && Numeric(2) && Numeric(3) && !Whole(3) && Labels(0) => ("HapMap form", 0, 1, 2, 3),
            3 when Whole(0) && !Labels(0) && Labels(1) && Numeric(2) => ("the form pos chr cM", 1, 0, null, 2),
            _ => null,
        };
    }

    public string Describe()
    {
        string?[] parts =
        [
            Chromosome is null ? (HasLengths ? null : "one chromosome") : $"the chromosome in column {Chromosome}",
            Position is null ? "no base pairs, so mutations fall uniformly along the map" : $"{(Position.Factor == 1 ? "base pairs" : Position.Factor == 1e3 ? "kb" : "Mb")} in column {Position.Column}",
            End is null ? null : $"the interval's end in column {End.Column}",
            Rate is null ? null : $"the rate in column {Rate.Column}",
            Map is null ? null : $"{(Map.Factor == 1 ? "Morgans" : "centimorgans")}{(Map.UnitIsStated ? "" : " (assumed)")} in column {Map.Column}",
        ];
        return $"A genetic map{(form.Length > 0 ? $" in {form}" : "")}, with {string.Join("; ", parts.OfType<string>())}.";
    }

    private InputColumn? Find(Func<InputColumn, int> score, string what) => ColumnChoice.Best(table.Columns, score) switch
    {
        [] => null,
        [var only] => only,
        var several => throw table.File.Error($"the {what} could be in column {ColumnChoice.List(several)}. Keep one of them, or rename the others."),
    };
}
