using FitWave.Experiments;

namespace FitWave.Jobs;

/// <summary>How a sweep is run. None of it changes a result; threads and memory are among the sweep's settings.</summary>
public sealed record SweepOptions
{
    /// <summary>The one part to compute; null for the whole sweep. After the last shard, call <see cref="SweepJob.Merge"/>.</summary>
    public Shard? Shard { get; init; }

    /// <summary>The time between the checkpoints of a long point; by default a minute.</summary>
    public TimeSpan? CheckpointInterval { get; init; }

    /// <summary>Called as the work goes on, from any thread.</summary>
    public Action<SweepProgress>? Progress { get; init; }

    /// <summary>Told, in sentences, what the user should know before the end, such as a seed that was drawn. Called from any thread.</summary>
    public Action<string>? Notice { get; init; }

    internal void Tell(string sentence) => Notice?.Invoke(sentence);

    internal JobControl Control(CancellationToken cancellation) => new()
    {
        CheckpointInterval = CheckpointInterval,
        Progress = Progress is null ? null : now => Progress(new SweepProgress(now.Fraction, now.Finished, now.Total)),
        Message = Notice,
        Cancellation = cancellation,
    };
}

/// <summary>How far a sweep, or one shard of it, has come.</summary>
/// <param name="Fraction">The share that is done of the work left at the start, by its forecast cost.</param>
/// <param name="Finished">The points that are finished, earlier ones and failed ones included.</param>
/// <param name="Points">The points in all.</param>
public readonly record struct SweepProgress(double Fraction, int Finished, int Points);
