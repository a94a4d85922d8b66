namespace FitWave.IO;

/// <summary>The columns from which one map is built.</summary>
internal sealed class MapLayout
{
    /// <summary>Positions that stay below this are in another unit than base pairs.</summary>
    public const double FewBases = 1e5;

    public MapLayout(StatedTable table)
    {
        // To name the map positions or the rates is also to choose between the two.
        bool IsNamed(Role role) => table.Source.Statements.Any(said => table.Kind.RoleOf(said.Key) == role);
        var (byMap, byRate) = (IsNamed(MapColumns.Map), IsNamed(MapColumns.Rate) || IsNamed(MapColumns.Step));
        Chromosome = table.Find(CommonColumns.Chromosome);
        Position = table.Find(CommonColumns.Position);
        Map = byRate && !byMap ? null : table.Find(MapColumns.Map);
        Rate = byMap && !byRate ? null : table.Find(MapColumns.Step) ?? table.Find(MapColumns.Rate, mayBeUnclear: Map is not null);
        Rate = Map is not null && Rate?.Unit is null ? null : Rate;
        End = Position is null || (byMap && !byRate) ? null : table.Find(MapColumns.End);
        Field[] scales = [.. new[] { Map, Position }.OfType<Field>()];
        HasLengths = scales.Any(field => field.Name.Has(MapColumns.Length));
        MayHaveLengths = Position is null || scales.Any(field => field.Column.Has(MapColumns.Length));
        if (Chromosome is null && HasLengths && table.Unused.Find(column => column.Is("name|id") || column.Name.Length == 0) is { } names)
            Chromosome = table.Take(names, CommonColumns.Chromosome);
        table.Taken.RemoveAll(field => !new[] { Chromosome, Position, Map, Rate, End }.Contains(field));
        Ask(table);
        table.Settle();
    }

    public Field? Chromosome { get; }

    public Field? Position { get; }

    /// <summary>The end of each interval, where rows are intervals that start at <see cref="Position"/>.</summary>
    public Field? End { get; }

    /// <summary>The rate, or the map length of each interval.</summary>
    public Field? Rate { get; }

    public Field? Map { get; }

    public bool HasLengths { get; }

    /// <summary>Whether the rows are lengths if each chromosome has only one.</summary>
    public bool MayHaveLengths { get; }

    private void Ask(StatedTable table)
    {
        bool lacksMap = Map is null && Rate is null && !table.Open.Exists(question => question.Code == MapColumns.Rate.Key);
        bool isNameless = lacksMap && !table.Text.HasHeader;
        ColumnLook? bare = Position is { Unit: null } ? table.Look(Position.Column) : null;
        if ((isNameless || (Position is null && !HasLengths)) && table.Choices(CommonColumns.Chromosome) is not [])
            table.Need(CommonColumns.Chromosome);
        if (Map is null && (Rate is not null || (isNameless && table.Choices(CommonColumns.Position) is not [])))
            table.Need(CommonColumns.Position);
        if (lacksMap && End is null && bare?.Largest < CommonColumns.FarAlong)
            table.Need(MapColumns.Map, new Field(table, Position!.Column, MapColumns.Map).Namings());
        else if (lacksMap)
            table.Need(MapColumns.Map, table.Choices(MapColumns.Rate, byNameOnly: End is null));
        else if (bare is { HasPlainFraction: true, Largest: < FewBases })
            table.Ask($"column {Position!.Column} holds fractions, so no base pairs", Position.UnitChoices());
        if (End is not null && Rate is null && Map is not null)
        {
            (string column, string unit) = (table.Argument(Map.Column), Map.Unit == 1 ? "morgans" : "cM");
            Way[] ways = [new("it is the position of their start", unit, column), new("it is their length", $"interval_{unit}", column)];
            table.Ask($"the rows are intervals, so column {Map.Column} could be their length or a position", ways);
        }
    }
}
