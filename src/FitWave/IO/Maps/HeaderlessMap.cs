namespace FitWave.IO;

/// <summary>One of the usual forms of a map without a header, and the names that its columns would have.</summary>
internal sealed record HeaderlessMap(string Form, string[] Names)
{
    public static HeaderlessMap Plink { get; } = new("PLINK form", ["chr", "", "map", "bp"]);

    /// <summary>The form does not say what the fourth column holds.</summary>
    public static HeaderlessMap Bed { get; } = new("BED form", ["chr", "start", "end", "rate"]);

    /// <summary>Which form the rows have, by the look of their columns.</summary>
    public static HeaderlessMap? Recognise(List<Row> sample, int width)
    {
        static double? Value(Row row, int column) => NumberText.Read(row[column], '.') ?? NumberText.Read(row[column], ',');
        static bool IsWhole(string cell, char mark) => NumberText.Read(cell, mark) is double value && double.IsInteger(value);
        // Most rows suffice, so that a faulty one is reported with its line.
        bool Mostly(Func<Row, bool> test) => sample.Count(test) * 4 >= sample.Count * 3;
        bool Whole(int column) => Mostly(row => IsWhole(row[column], '.') || IsWhole(row[column], ','));
        bool Numeric(int column) => Mostly(row => NumberText.IsNumber(row[column]));
        bool Labels(int column) => (Whole(column) || !Numeric(column)) && sample.CountBy(row => row[column]).Count() * 3 <= sample.Count * 2;
        bool Large(int column) => sample.Exists(row => Value(row, column) > 10_000);
        bool Alleles(int column) => !Numeric(column) || Mostly(row => row[column].Length == 1);
        bool plinkWidth = width == 4 || (width == 6 && Alleles(4) && Alleles(5));

        if (width >= 4 && Whole(1) && Whole(2) && Large(2) && Numeric(3) && Mostly(row => Value(row, 2) > Value(row, 1)))
            return Bed;
        if (plinkWidth && Whole(3) && Numeric(2) && (!Numeric(1) || (Whole(1) && Labels(0) && Large(3))))
            return Plink;
        if (width == 4 && Whole(1) && Numeric(3) && Labels(0) && (!Whole(3) || Large(1)))
            return new("HapMap form", ["chr", "bp", "cM/Mb", "cM"]);
        return width == 3 && Whole(0) && !Labels(0) && Labels(1) && Numeric(2) ? new("the form pos chr cM", ["bp", "chr", "map"]) : null;
    }
}
