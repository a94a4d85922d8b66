namespace FitWave.Simulation;

/// <summary>
/// The matings in the ancestry of an unlinked site, for each clone of the clone engine. Such a site comes from either parent with equal
/// chance, so an offspring gets the mean of its parents' counts, plus one. That takes no random number, and adds no noise.
/// </summary>
internal sealed class MatingCounter : CloneTracker
{
    private CloneParts parts = null!;
    private double[] matingsOfRow = [];

    /// <summary>The mean over the individuals.</summary>
    public double Mean
    {
        get
        {
            double matings = 0;
            double size = 0;
            foreach (int clone in parts.Queries.LivingClones())
            {
                matings += parts.Clones.Counts[clone] * matingsOfRow[parts.Clones.Rows[clone]];
                size += parts.Clones.Counts[clone];
            }

            return matings / size;
        }
    }

    public override void Start(CloneParts parts)
    {
        this.parts = parts;
        matingsOfRow = [];
        parts.Work.Ensure(ref matingsOfRow, parts.Genomes.IssuedRows);
    }

    public override void Copied(long parent, long child, double count) => Set(child, matingsOfRow[parent]);

    public override void Mated(in Matings matings)
    {
        double inherited = (matingsOfRow[matings.Mother] + matingsOfRow[matings.Father]) / 2;
        Set(matings.First, inherited + 1);
        Set(matings.Second, inherited + 1);
    }

    public override void Merged(long kept, double keptCount, long gone, double goneCount) =>
        matingsOfRow[kept] = double.Lerp(matingsOfRow[kept], matingsOfRow[gone], goneCount / (keptCount + goneCount));

    public override void Save(BinaryWriter writer)
    {
        foreach (int clone in parts.Queries.LivingClones())
            writer.Write(matingsOfRow[parts.Clones.Rows[clone]]);
    }

    public override void Load(StateReader reader)
    {
        foreach (int clone in parts.Queries.LivingClones())
            matingsOfRow[parts.Clones.Rows[clone]] = reader.ReadDouble();
    }

    private void Set(long row, double matings)
    {
        parts.Work.Ensure(ref matingsOfRow, row + 1);
        matingsOfRow[row] = matings;
    }
}
