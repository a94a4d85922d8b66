namespace FitWave.Simulation;

/// <summary>
/// Merges the equal genotypes that mating makes. Looking for them costs about as much as a step, so it is done in every step only while
/// most clones turn out to be copies, and ever more rarely otherwise. That depends on the population alone, never on time or observers.
/// </summary>
internal sealed class CloneMerger(Workspace work, CloneList clones, Genomes genomes)
{
    private const int LongestInterval = 256;
    private readonly GenotypeIndex index = new(work, clones, genomes);

    // Both are counted in steps with mating.
    private int interval = 1, stepsLeft = 1;

    /// <summary>Whether most clones were copies when it last looked.</summary>
    public bool CopiesAbound => interval == 1;

    /// <summary>Follows a round of mating, in which so many offspring were made in bulk, and so without a clone each.</summary>
    public void MergeIfDue(long madeInBulk)
    {
        stepsLeft--;
        if (stepsLeft > 0)
            return;
        long unmerged = clones.Length + madeInBulk;
        index.Clear();
        index.MergeNewClones();
        interval = 2L * clones.Length <= unmerged ? Math.Max(1, interval / 4) : Math.Min(LongestInterval, 2 * interval);
        stepsLeft = interval;
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(interval);
        writer.Write(stepsLeft);
    }

    public void Load(StateReader reader)
    {
        if (reader.Version == 1)
            return;
        interval = reader.ReadInt32();
        stepsLeft = reader.ReadInt32();
    }
}
