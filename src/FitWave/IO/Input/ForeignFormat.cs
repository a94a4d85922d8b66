namespace FitWave.IO;

/// <summary>Names the files that get mistaken for plain text, so that the error can say what to do.</summary>
internal static class ForeignFormat
{
    /// <returns>What the file is, or null if it may be text.</returns>
    public static string? Name(ReadOnlySpan<byte> head) => head switch
    {
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "an old (.xls) or password-protected Office file",
        [0xFD, 0x37, 0x7A, 0x58, ..] => "an xz archive",
        [0x28, 0xB5, 0x2F, 0xFD, ..] => "a zstd archive",
        [0x42, 0x5A, 0x68, _, 0x31, 0x41, ..] => "a bzip2 archive",
        [0x1F, 0x8B, ..] => "a file packed twice with gzip",
        _ when head.StartsWith("PK\x03\x04"u8) => "a zip archive or an Office document",
        _ when head.StartsWith("PAR1\x15"u8) => "a Parquet file",
        _ when head.StartsWith("%PDF"u8) => "a PDF file",
        _ when head.StartsWith("{\\rtf"u8) => "rich text (RTF)",
        _ when head.StartsWith("<!DOCTYPE"u8) || head.StartsWith("<html"u8) || head.StartsWith("<?xml"u8) => "a web page or XML",
        _ when head.Length > 262 && head[257..].StartsWith("ustar"u8) => "a tar archive",
        _ when TextEncoding.FromHead(head) is null && ControlBytes(head) * 16 > head.Length => "a binary file",
        _ => null,
    };

    private static int ControlBytes(ReadOnlySpan<byte> head)
    {
        int count = 0;
        foreach (byte value in head)
            count += value is < 9 or (> 13 and < 26) ? 1 : 0;
        return count;
    }
}
