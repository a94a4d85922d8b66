using FitWave.Simulation;

namespace FitWave.Experiments;

/// <summary>Averages the wave over the measured generations. The far nose is seldom occupied, so it takes many more snapshots than a run's own wave.</summary>
internal sealed class WaveSampler(double selection) : IResumableObserver
{
    private const int Interval = 4;
    private WaveHistogram histogram = new(selection / 32);

    public IReadOnlyList<WaveBin> Wave => WaveHistogram.Density([histogram]);

    public void Observe(Population population)
    {
        if (population.Steps > population.Model.BurnIn && population.Steps % Interval == 0)
            histogram.Observe(population, Interval);
    }

    public void Save(BinaryWriter writer) => histogram.Save(writer);

    public void Load(BinaryReader reader) => histogram = WaveHistogram.Load(reader);
}
