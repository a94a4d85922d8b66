using System.IO.Compression;
using System.Text;

namespace FitWave.IO;

/// <summary>A user's file, which can be read any number of times, unpacked and decoded, within a limit on its size.</summary>
internal sealed class InputFile
{
    private readonly long limit;
    private readonly byte[]? piped;
    private readonly bool gzip;
    private Encoding? encoding;

    public InputFile(string path, long limit)
    {
        (Path, this.limit) = (path, limit);
        using (var file = OpenFromDisk(path))
        {
            // Devices report a length of zero, whatever they hold.
            if (!file.CanSeek || file.Length == 0)
                piped = Drain(file);
            else if (file.Length > limit)
                throw TooLarge("is");
        }

        using (var stored = OpenStored())
        {
            var head = Head(stored);
            gzip = head.AsSpan().StartsWith<byte>([0x1F, 0x8B]);
            IsZip = head.AsSpan().StartsWith("PK\x03\x04"u8);
        }
    }

    public string Path { get; }

    /// <summary>Whether the file is a zip archive, as a workbook is.</summary>
    public bool IsZip { get; }

    /// <summary>The encoding and packing, for a person to read.</summary>
    public string Description => TextEncoding.Name(Encoding) + (gzip ? ", gzip" : "");

    private Encoding Encoding => encoding ??= Survey();

    public Stream OpenStored() => piped is null ? OpenFromDisk(Path) : new MemoryStream(piped, writable: false);

    /// <summary>The lines of a text file, whatever its line ends.</summary>
    public IEnumerable<string> Lines()
    {
        using var reader = new StreamReader(OpenUnpacked(), Encoding, detectEncodingFromByteOrderMarks: false, 1 << 16);
        // Files joined with cat have byte-order marks in the middle too.
        while (reader.ReadLine() is { } line)
            yield return line.TrimStart('\uFEFF');
    }

    public InvalidInputException Error(string message) => new($"{Path}: {message}");

    public InvalidInputException Error(int line, string message) => new(FormattableString.Invariant($"{Path}, line {line}: {message}"));

    public InvalidInputException TooLarge(string verb) =>
        Error(FormattableString.Invariant($"the file {verb} more than {limit >> 20} MiB, the most that FitWave reads from such a file."));

    private Stream OpenUnpacked() => gzip ? new GZipStream(OpenStored(), CompressionMode.Decompress) : OpenStored();

    /// <summary>One pass in constant memory that enforces the limits and finds the encoding.</summary>
    private Encoding Survey()
    {
        try
        {
            if (gzip)
                CheckGzip();
            byte[] head;
            using (var start = OpenUnpacked())
                head = Head(start);
            if (ForeignFormat.Name(head) is { } format)
                throw Error($"this is {format}, which FitWave does not read. Save it as plain text (a table may also be gzip or xlsx).");
            var marked = TextEncoding.FromHead(head);
            using var stream = OpenUnpacked();
            bool utf8 = ScanLines(stream);
            return marked ?? (utf8 ? Encoding.UTF8 : TextEncoding.Windows1252);
        }
        catch (InvalidDataException)
        {
            throw Error("the gzip file is damaged or cut short. Copy or download it again.");
        }
    }

    private void CheckGzip()
    {
        using var stored = OpenStored();
        if (GzipCheck.UnpackedLength(stored, limit) > limit)
            throw TooLarge("unpacks to");
    }

    /// <returns>Whether the bytes are valid UTF-8.</returns>
    private bool ScanLines(Stream stream)
    {
        var buffer = new byte[1 << 16];
        var characters = new char[buffer.Length + 4];
        var decoder = new UTF8Encoding(false, throwOnInvalidBytes: true).GetDecoder();
        bool utf8 = true;
        long lineLength = 0;
        for (int count; (count = stream.Read(buffer)) > 0;)
        {
            var block = buffer.AsSpan(0, count);
            int first = block.IndexOfAny((byte)'\n', (byte)'\r');
            if (lineLength + (first < 0 ? count : first) > InputLimits.LineBytes)
                throw Error("it has a line of more than 1 MiB, the longest that FitWave reads. Is it a text file?");
            lineLength = first < 0 ? lineLength + count : count - 1 - block.LastIndexOfAny((byte)'\n', (byte)'\r');
            try
            {
                if (utf8)
                    decoder.GetChars(block, characters, flush: false);
            }
            catch (DecoderFallbackException)
            {
                utf8 = false;
            }
        }

        return utf8;
    }

    private byte[] Drain(Stream pipe)
    {
        using var copy = new MemoryStream();
        var buffer = new byte[1 << 16];
        for (int count; (count = pipe.Read(buffer)) > 0;)
        {
            if (copy.Length + count > limit)
                throw TooLarge("is");
            copy.Write(buffer, 0, count);
        }

        return copy.ToArray();
    }

    private static byte[] Head(Stream stream)
    {
        var head = new byte[512];
        return head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
    }

    private static FileStream OpenFromDisk(string path)
    {
        if (Directory.Exists(path))
            throw new InvalidInputException($"{path} is a folder, not a file.");
        try
        {
            // A spreadsheet program on Windows keeps the file open for writing.
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InvalidInputException($"{path}: no such file.");
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InvalidInputException($"Cannot read '{path}': {e.Message}");
        }
    }
}
