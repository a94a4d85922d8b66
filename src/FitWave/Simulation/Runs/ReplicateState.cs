namespace FitWave.Simulation;

/// <summary>The stages of a replicate.</summary>
internal enum RunPhase
{
    BurningIn,
    Measuring,
    Finished,
}

/// <summary>The numbers that say how far a replicate has come.</summary>
internal struct ReplicateState : IStored<ReplicateState>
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

    public double OtherSeconds;
    public double MeasuringSeconds;
    public RunPhase Phase;

    /// <summary>Whether the burn-in ended at its cap, without the wave being steady.</summary>
    public bool NeverSteady;

    /// <summary>Whether measuring ended at its cap, short of the precision.</summary>
    public bool HitCap;

    /// <summary>What the burn-in showed of the variance of v, if the measurement is too short to show it itself; else 0.</summary>
    public double LeastVariance;

    public static ReplicateState Read(StateReader reader)
    {
        var state = new ReplicateState
        {
            Steps = reader.ReadInt64(),
            BurnIn = reader.ReadInt64(),
            NextLook = reader.ReadInt64(),
            NextSnapshot = reader.ReadInt64(),
            ExpectedSteps = reader.ReadInt64(),
            Last = reader.ReadRecord<TrajectoryPoint>(),
            SummedVariance = reader.ReadDouble(),
            Mutations = reader.ReadDouble(),
            Measured = reader.ReadRecord<Measurement>(),
            OtherSeconds = reader.ReadDouble(),
            MeasuringSeconds = reader.ReadDouble(),
            Phase = (RunPhase)reader.ReadInt32(),
            NeverSteady = reader.ReadBoolean(),
            HitCap = reader.ReadBoolean(),
            LeastVariance = reader.Version == 1 ? 0 : reader.ReadDouble(),
        };
        reader.SkipPaddingOfVersion1(2);
        return state;
    }

    public readonly void Write(BinaryWriter writer)
    {
        writer.Write(Steps);
        writer.Write(BurnIn);
        writer.Write(NextLook);
        writer.Write(NextSnapshot);
        writer.Write(ExpectedSteps);
        writer.WriteRecord(Last);
        writer.Write(SummedVariance);
        writer.Write(Mutations);
        writer.WriteRecord(Measured);
        writer.Write(OtherSeconds);
        writer.Write(MeasuringSeconds);
        writer.Write((int)Phase);
        writer.Write(NeverSteady);
        writer.Write(HitCap);
        writer.Write(LeastVariance);
    }
}
