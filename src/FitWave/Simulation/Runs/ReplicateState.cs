namespace FitWave.Simulation;

/// <summary>The stages of a replicate.</summary>
internal enum RunPhase
{
    BurningIn,
    Measuring,
    Finished,
}

/// <summary>
/// The numbers that say how far a replicate has come. Checkpoints hold this struct's bytes,
/// so a change to its fields, or to those of the structs in it, is a new checkpoint format.
/// </summary>
internal struct ReplicateState
{
    public long Steps;

    /// <summary>The step at which measuring began.</summary>
    public long BurnIn;

    /// <summary>The step at which to decide again whether the phase is over.</summary>
    public long NextLook;

    public long NextSnapshot;

    /// <summary>The likely last step, for showing progress.</summary>
    public long ExpectedSteps;

    /// <summary>The population after the last whole step.</summary>
    public TrajectoryPoint Last;

    public double SummedVariance;
    public double Mutations;

    /// <summary>The result, once the replicate is finished.</summary>
    public Measurement Measured;

    public double BurnInSeconds;
    public double MeasuringSeconds;
    public RunPhase Phase;

    /// <summary>Whether the burn-in ended at its cap, without the wave being steady.</summary>
    public bool NeverSteady;

    /// <summary>Whether measuring ended at its cap, short of the precision.</summary>
    public bool HitCap;
}
