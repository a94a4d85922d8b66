using System.Text;

namespace FitWave.Cli;

/// <summary>Standard error. It may be closed or on a full disk, and work must not be lost for the sake of a message.</summary>
internal sealed class MessageWriter(TextWriter stream) : TextWriter
{
    public override Encoding Encoding => stream.Encoding;

    public override void Write(char value) => Write(value.ToString());

    public override void WriteLine(string? value) => Write(value + NewLine);

    public override void Write(string? value)
    {
        try
        {
            stream.Write(value);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // There is nowhere left to say so.
        }
    }
}
