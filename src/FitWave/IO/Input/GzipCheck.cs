using System.IO.Compression;

namespace FitWave.IO;

/// <summary>Measures a gzip file in constant memory, and notices when it is cut short.</summary>
internal static class GzipCheck
{
    private static ReadOnlySpan<byte> Marker => "\0the end of the file\0"u8;

    /// <returns>The unpacked length, or some length above <paramref name="limit"/> as soon as that is passed.</returns>
    /// <exception cref="InvalidDataException">The file is damaged or incomplete.</exception>
    public static long UnpackedLength(Stream stored, long limit)
    {
        // GZipStream ends quietly where a file is cut. A member appended to the file comes out only if the file was whole.
        using var member = new MemoryStream();
        using (var packer = new GZipStream(member, CompressionLevel.Fastest, leaveOpen: true))
            packer.Write(Marker);
        member.Position = 0;

        using var joined = new JoinedStream(stored, member);
        using var unpacked = new GZipStream(joined, CompressionMode.Decompress);
        var buffer = new byte[Marker.Length + (1 << 16)];
        long length = -Marker.Length;
        for (int count; (count = unpacked.Read(buffer.AsSpan(Marker.Length))) > 0;)
        {
            length += count;
            if (length > limit)
                return length;
            buffer.AsSpan(count, Marker.Length).CopyTo(buffer);
        }

        return buffer.AsSpan().StartsWith(Marker) ? length : throw new InvalidDataException();
    }

    private sealed class JoinedStream(Stream first, Stream second) : Stream
    {
        public override bool CanRead => true;

        public override bool CanSeek => false;

        public override bool CanWrite => false;

        public override long Length => throw new NotSupportedException();

        public override long Position { get => throw new NotSupportedException(); set => throw new NotSupportedException(); }

        public override int Read(byte[] buffer, int offset, int count) =>
            first.Read(buffer, offset, count) is > 0 and var read ? read : second.Read(buffer, offset, count);

        public override void Flush() => throw new NotSupportedException();

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
    }
}
