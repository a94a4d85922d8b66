using System.Diagnostics;

namespace FitWave.Cli;

/// <summary>Shows progress and time left: one redrawn line on a terminal, or ever rarer plain lines in a log. Safe to call from any thread.</summary>
internal sealed class ProgressLine(Terminal terminal, string activity) : IDisposable
{
    private const double QuietSeconds = 1;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private (double Seconds, double Fraction)? first;
    private double due = terminal.IsInteractive ? QuietSeconds : 2 * QuietSeconds;

    /// <summary>Reports the share of the work that is done, from 0 to 1.</summary>
    public void Report(double fraction, string detail = "")
    {
        lock (gate)
        {
            // The pace is measured from the first report, since a resumed job starts part of the way through.
            double now = clock.Elapsed.TotalSeconds;
            fraction = double.IsNaN(fraction) ? 0 : Math.Clamp(fraction, 0, 1);
            first ??= (now, fraction);
            if (now < due)
                return;
            due = now + (terminal.IsInteractive ? 0.2 : Math.Clamp(now / 2, 5, 300));

            double gained = fraction - first.Value.Fraction;
            string left = gained > 0 && fraction < 1
                ? $", about {Format.Duration(Math.Max(1, (now - first.Value.Seconds) * (1 - fraction) / gained))} left"
                : "";
            string text = $"{activity}: {(int)(100 * fraction)}%{left}{(detail.Length > 0 ? $" ({detail})" : "")}";
            if (terminal.IsInteractive)
                terminal.Status(text[..Math.Min(text.Length, Width() - 1)]);
            else
                terminal.Message(text);
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            due = double.PositiveInfinity;
            terminal.Status("");
        }
    }

    // A line that wraps cannot be redrawn.
    private static int Width() => !Console.IsOutputRedirected && Console.WindowWidth is > 1 and int width ? width : 80;
}
