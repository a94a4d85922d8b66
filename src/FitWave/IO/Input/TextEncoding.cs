using System.Text;

namespace FitWave.IO;

/// <summary>Recognises the encodings in which people save text.</summary>
internal static class TextEncoding
{
    public static Encoding Windows1252 { get; } = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <returns>The encoding that the first bytes prove, or null for UTF-8 without a mark and for Windows-1252.</returns>
    public static Encoding? FromHead(ReadOnlySpan<byte> head)
    {
        switch (head)
        {
            case [0xEF, 0xBB, 0xBF, ..]: return Encoding.UTF8;
            case [0xFF, 0xFE, 0, 0, ..]: return Encoding.UTF32;
            case [0xFF, 0xFE, ..]: return Encoding.Unicode;
            case [0xFE, 0xFF, ..]: return Encoding.BigEndianUnicode;
        }

        // Without a mark, UTF-16 shows itself by a zero beside every digit, separator and Latin letter.
        int even = 0, odd = 0;
        for (int i = 0; i + 1 < head.Length; i += 2)
        {
            even += head[i] == 0 ? 1 : 0;
            odd += head[i + 1] == 0 ? 1 : 0;
        }

        if (Math.Abs(odd - even) * 4 <= head.Length)
            return null;
        return odd > even ? Encoding.Unicode : Encoding.BigEndianUnicode;
    }

    public static string Name(Encoding encoding) => encoding.CodePage switch
    {
        1252 => "Windows-1252",
        1200 or 1201 => "UTF-16",
        12000 => "UTF-32",
        _ => "UTF-8",
    };
}
