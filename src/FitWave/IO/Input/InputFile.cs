using System.Text;
using ICSharpCode.SharpZipLib;
using ICSharpCode.SharpZipLib.GZip;

namespace FitWave.IO;

/// <summary>A user's file, which can be read any number of times, unpacked, within a limit on its size.</summary>
internal sealed class InputFile
{
    private readonly long limit;

    // The content of a pipe or of a gzip file, in neither of which a reader can seek.
    private readonly byte[]? held;

    public InputFile(string path, long limit)
    {
        Path = path;
        this.limit = limit;
        using (FileStream file = OpenFromDisk(path))
        {
            // Devices report a length of zero, whatever they hold.
            if (!file.CanSeek || file.Length == 0)
                held = Drain(new StoppableStream(file));
            else if (file.Length > limit)
                throw TooLarge("is");
        }

        IsGzip = StartsWith([0x1F, 0x8B]);
        if (IsGzip)
            held = Unpack();
        IsZip = StartsWith("PK\x03\x04"u8);
        if (!IsZip)
            CheckLineLengths();
    }

    public string Path { get; }

    public bool IsGzip { get; }

    /// <summary>Whether the file is a zip archive, as a workbook is.</summary>
    public bool IsZip { get; }

    public Stream Open() => new StoppableStream(held is null ? OpenFromDisk(Path) : new MemoryStream(held, writable: false));

    /// <summary>The lines of a file in the encoding that its byte-order mark states, or else in the one given, by default UTF-8.</summary>
    public IEnumerable<string> Lines(Encoding? unmarked = null)
    {
        using var reader = new StreamReader(Open(), unmarked);
        while (reader.ReadLine() is { } line)
            yield return line;
    }

    public InvalidInputException Error(string message) => new($"{Path}: {message}");

    public InvalidInputException Error(int line, string message) => new($"{Place(line)}: {message}");

    public string Place(int line) => $"{Path}, line {UserText.Digits(line)}";

    public InvalidInputException TooLarge(string verb) =>
        Error(FormattableString.Invariant($"the file {verb} more than {limit >> 20} MiB, the most that FitWave reads from such a file."));

    private bool StartsWith(ReadOnlySpan<byte> signature)
    {
        using Stream stream = Open();
        var head = new byte[signature.Length];
        stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        return signature.SequenceEqual(head);
    }

    /// <summary>Measures first, so that a file that is too large is never held. Unlike .NET's own, this reader refuses a cut file.</summary>
    private byte[] Unpack()
    {
        try
        {
            using var measured = new GZipInputStream(Open());
            var content = new byte[Blocks(measured, "unpacks to").Sum(block => block.Length)];
            using var unpacked = new GZipInputStream(Open());
            unpacked.ReadExactly(content);
            return content;
        }
        catch (Exception e) when (e is SharpZipBaseException or EndOfStreamException)
        {
            throw Error("the gzip file is damaged or cut short. Copy or download it again.");
        }
    }

    private byte[] Drain(Stream pipe)
    {
        using var copy = new MemoryStream();
        foreach (ReadOnlyMemory<byte> block in Blocks(pipe, "is"))
            copy.Write(block.Span);
        return copy.ToArray();
    }

    private void CheckLineLengths()
    {
        using Stream stream = Open();
        long length = 0;
        foreach (ReadOnlyMemory<byte> block in Blocks(stream, "is"))
        {
            int first = block.Span.IndexOfAny("\n\r"u8);
            length += first < 0 ? block.Length : first;
            if (length > InputLimits.LineBytes)
                throw Error("it has a line of more than 1 MiB, the longest that FitWave reads. Is it a text file?");
            if (first >= 0)
                length = block.Length - 1 - block.Span.LastIndexOfAny("\n\r"u8);
        }
    }

    /// <summary>The bytes of a stream, up to the limit. Each block overwrites the one before it.</summary>
    private IEnumerable<ReadOnlyMemory<byte>> Blocks(Stream stream, string verb)
    {
        var buffer = new byte[1 << 16];
        long total = 0;
        while (stream.Read(buffer, 0, buffer.Length) is > 0 and var count)
        {
            total += count;
            yield return total <= limit ? buffer.AsMemory(0, count) : throw TooLarge(verb);
        }
    }

    public static FileStream OpenFromDisk(string path)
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
