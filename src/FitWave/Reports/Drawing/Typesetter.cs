using System.Text.RegularExpressions;
using SkiaSharp;

namespace FitWave.Reports;

/// <summary>Measures and wraps text in the embedded font, so that figures need no font on the machine.</summary>
internal static partial class Typesetter
{
    /// <summary>The distance between baselines, in font sizes.</summary>
    public const double Leading = 1.35;

    private const float MeasuringSize = 256;

    public static byte[] FontFile { get; } = ReadFont();

    private static readonly Lazy<SKTypeface> Face = new(() => SKTypeface.FromData(SKData.CreateCopy(FontFile)));

    public static SKFont Font(double size) =>
        new(Face.Value, (float)size) { Hinting = SKFontHinting.None, LinearMetrics = true, Subpixel = true };

    /// <summary>Splits text at its subscripts and superscripts; <c>Drop</c> is a piece's distance below the baseline.</summary>
    public static IEnumerable<(string Text, double Size, double Drop)> Pieces(string text, double size)
    {
        string[] parts = Script().Split(Printable(text));
        for (int i = 0; i < parts.Length; i += 3)
        {
            if (parts[i].Length > 0)
                yield return (parts[i], size, 0);
            if (i + 2 < parts.Length)
                yield return (parts[i + 2], 0.72 * size, (parts[i + 1] == "_" ? 0.18 : -0.38) * size);
        }
    }

    public static double Width(string text, double size)
    {
        using var font = Font(MeasuringSize);
        return Pieces(text, size).Sum(piece => font.MeasureText(piece.Text) * piece.Size / MeasuringSize);
    }

    /// <summary>Breaks text into at most three lines that fit a width; the last ends in an ellipsis if more is left.</summary>
    public static List<string> Wrap(string text, double size, double width)
    {
        const int MostLines = 3, LongestLine = 200;
        var lines = new List<string>();
        for (string rest = Printable(text).Trim(); rest.Length > 0 && lines.Count < MostLines;)
        {
            if (rest.Length <= LongestLine && Width(rest, size) <= width)
                return [.. lines, rest];
            int end = Math.Min(rest.Length, LongestLine);
            while (end > 1 && Width(rest[..end] + "…", size) > width)
                end--;
            int space = rest.LastIndexOf(' ', Math.Min(end, rest.Length - 1));
            end = space > 0 ? space : end;
            lines.Add(rest[..end] + (lines.Count == MostLines - 1 ? "…" : ""));
            rest = rest[end..].TrimStart();
        }
        return lines;
    }

    // XML cannot hold control characters or half of a surrogate pair, even escaped.
    private static string Printable(string text) => string.Concat(text.EnumerateRunes().Select(
        rune => System.Text.Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF ? " " : rune.ToString()));

    private static byte[] ReadFont()
    {
        using var stream = typeof(Typesetter).Assembly.GetManifestResourceStream("FitWave.Font.ttf")!;
        var bytes = new byte[stream.Length];
        stream.ReadExactly(bytes);
        return bytes;
    }

    [GeneratedRegex(@"([_^])\{([^{}]+)\}")]
    private static partial Regex Script();
}
