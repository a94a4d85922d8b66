namespace FitWave.Theory;

/// <summary>Equations 1 to 3 together, by alternating between w and f. One instance serves one problem.</summary>
/// <param name="guess">The first wave.</param>
internal sealed class SteadyWave(WaveState guess)
{
    private const int MostRounds = 60;

    /// <summary>The share of the error that a round leaves: about a third, but nearly all where the wave is much narrower than an effect.</summary>
    private double contraction = Math.Clamp(1 - 2 * guess.Sigma / guess.Problem.Beneficial.TypicalEffect, 0.35, 0.95);

    /// <summary>The steady wave with the same product of speed and V.</summary>
    /// <param name="wave">Where to start.</param>
    /// <param name="refit">Whether the lattice follows the wave.</param>
    /// <param name="tolerance">The error allowed in the speed's logarithm.</param>
    public WaveState Solve(WaveState wave, bool refit, double tolerance)
    {
        // A change in speed measures the error only after a plain round.
        bool plain = false;
        double lastChange = double.NaN;
        for (int round = 0; round < MostRounds; round++)
        {
            WaveState before = refit ? wave.Fitted() : wave;
            plain &= before.Lattice == wave.Lattice;
            (wave, bool solved) = NeutralLineage.Improve(before);
            double change = plain && solved ? Math.Log(wave.Speed / before.Speed) : double.NaN;
            bool slow = change / lastChange is > 0.5 and < 1.1;
            if (change / lastChange is > 0 and < 1.1)
                contraction = Math.Clamp(change / lastChange, 0.35, 0.97);
            double remaining = contraction / (1 - contraction);
            if (Math.Abs(change) * remaining < tolerance)
                return wave;

            WaveState next = WaveProfile.Solve(wave);
            wave = slow ? Continued(wave, next, Math.Min(remaining, 0.2 / Math.Abs(change))) : next;
            plain = solved && !slow;
            lastChange = change;
        }

        throw new CannotComputeException(FullWaveSolver.NotConverged);
    }

    /// <summary>Goes on by some multiple of the last round's change in f.</summary>
    private static WaveState Continued(WaveState last, WaveState next, double multiple) => next with
    {
        Density = WaveState.Normalised([.. next.Density.Zip(last.Density, (now, then) => now * Math.Pow(Math.Clamp(now / then, 0.5, 1.2), multiple))]),
    };
}
