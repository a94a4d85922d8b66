using System.Diagnostics;

namespace FitWave.Cli;

/// <summary>
/// Shows progress and time left: one redrawn line on a terminal, or ever rarer plain lines in a log. It keeps its own time,
/// so work that has nothing to report yet is still seen to be running. Safe to call from any thread.
/// </summary>
internal sealed class ProgressLine : IDisposable
{
    private const double QuietSeconds = 1;
    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(0.2);
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private readonly Terminal terminal;
    private readonly string activity;
    private readonly Timer timer;
    private Moment? first, last;
    private double due;

    public ProgressLine(Terminal terminal, string activity)
    {
        this.terminal = terminal;
        this.activity = activity;
        due = terminal.IsInteractive ? QuietSeconds : 2 * QuietSeconds;
        timer = new Timer(_ => Show(), null, TimeSpan.FromSeconds(due), Tick);
    }

    /// <summary>Reports the share of the work that is done, from 0 to 1.</summary>
    public void Report(double fraction, string detail = "")
    {
        lock (gate)
        {
            last = new Moment(clock.Elapsed.TotalSeconds, double.IsNaN(fraction) ? 0 : Math.Clamp(fraction, 0, 1), detail);
            first ??= last;
        }
    }

    public void Dispose()
    {
        timer.Dispose();
        lock (gate)
        {
            due = double.PositiveInfinity;
            terminal.Status("");
        }
    }

    // A line that wraps cannot be redrawn.
    private static int Width() => !Console.IsOutputRedirected && Console.WindowWidth is > 1 and int width ? width : 80;

    private void Show()
    {
        lock (gate)
        {
            double now = clock.Elapsed.TotalSeconds;
            if (now < due)
                return;
            string text = $"{activity}: {Describe()}";
            if (terminal.Client is WorkerReplies client)
                client.Progress(last?.Fraction ?? 0, text);
            else if (terminal.IsInteractive)
                terminal.Status(text[..Math.Min(text.Length, Width() - 1)]);
            else
                terminal.Message(text);
            if (!terminal.IsInteractive)
                due = now + Math.Clamp(now / 2, 5, 300);
        }
    }

    private string Describe()
    {
        if (first is null || last is null)
            return "starting";
        if (last.Fraction == 1)
            return "finishing";

        // The pace is measured from the first report, since a resumed job starts part of the way through.
        double pace = (last.Fraction - first.Fraction) / (last.Seconds - first.Seconds);
        string left = pace > 0 ? $", about {Format.Duration(Math.Max(1, (1 - last.Fraction) / pace))} left" : "";
        return $"{(int)(100 * last.Fraction)}%{left}{(last.Detail.Length > 0 ? $" ({last.Detail})" : "")}";
    }

    private sealed record Moment(double Seconds, double Fraction, string Detail);
}
