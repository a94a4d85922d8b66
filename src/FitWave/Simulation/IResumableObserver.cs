namespace FitWave.Simulation;

/// <summary>An observer whose state goes into checkpoints. Other observers of a resumed run see only the steps after it resumed.</summary>
public interface IResumableObserver : IObserver
{
    /// <summary>Writes the observer's state.</summary>
    void Save(BinaryWriter writer);

    /// <summary>Reads exactly what <see cref="Save"/> wrote, into a new observer.</summary>
    void Load(BinaryReader reader);
}
