namespace FitWave.Simulation;

/// <summary>
/// Merges the equal genotypes that mating makes. Looking for them costs about as much as a step, so it is done when the clones have
/// doubled since the last look, and otherwise rarely. That depends on the population alone, never on a clock or an observer.
/// </summary>
internal sealed class CloneMerger(Workspace work, CloneList clones, Genomes genomes)
{
    private const int LongestWait = 128;
    private readonly GenotypeIndex index = new(work, clones, genomes);

    // The genotypes found at the last look, and the steps with mating since.
    private int genotypes, waited;

    /// <summary>Whether most of so many clones would be copies, going by the last look.</summary>
    public bool ExpectsCopiesAmong(double count) => count > 2.0 * genotypes;

    /// <summary>Follows a round of mating.</summary>
    public void MergeIfDue(bool matedInBulk)
    {
        waited++;
        if (!matedInBulk && waited < LongestWait && !ExpectsCopiesAmong(clones.Length))
            return;
        index.Clear();
        index.MergeNewClones();
        genotypes = clones.Length;
        waited = 0;
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(genotypes);
        writer.Write(waited);
    }

    public void Load(StateReader reader)
    {
        if (reader.Version == 1)
            return;
        genotypes = reader.ReadInt32();
        waited = reader.ReadInt32();
    }
}
