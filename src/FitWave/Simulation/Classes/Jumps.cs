using FitWave.Numerics;

namespace FitWave.Simulation;

/// <summary>
/// Deals mutants from the classes along one line of the grid to the classes that their effects take them to. The draw is an exact multinomial,
/// at a cost that stops growing with the number of mutants: few are drawn one by one, and many by a binomial for each class.
/// </summary>
internal sealed class Jumps(StepSampler effects)
{
    private const double Many = 300, Few = 16;
    private double[] flying = [], flyingCarried = [];
    private int firstFlying = int.MaxValue, lastFlying = -1;

    /// <summary>The mutants that have arrived at each place on the line. The caller empties it.</summary>
    public double[] Arrived { get; private set; } = [];

    /// <summary>The beneficial mutations that they carry between them.</summary>
    public double[] Carried { get; private set; } = [];

    /// <summary>One past the last place reached. The caller resets it.</summary>
    public int End { get; set; }

    /// <summary>Prepares for a line of this length, with nothing under way.</summary>
    public void Fit(int length)
    {
        if (length > Arrived.Length)
            (Arrived, Carried, flying, flyingCarried) = (new double[2 * length], new double[2 * length], new double[2 * length], new double[2 * length]);
    }

    /// <summary>Sends mutants on from a place, each carrying <paramref name="carried"/> mutations. Some arrive only with <see cref="Land"/>.</summary>
    public void Send(int from, double count, double carried, ref RandomStream random)
    {
        if (effects.Reach == 1)
            Arrive(from + 1, count, carried);
        else if (count < Many)
            SendEach(from, (int)count, carried, ref random);
        else
            SendMany(from, count, carried, ref random);
    }

    /// <summary>Geometric jumps have no memory, so the mutants of all classes travel together, and one binomial a class sets some of them down.</summary>
    public void Land(ref RandomStream random)
    {
        double count = 0, carried = 0;
        int head = EffectLattice.GeometricFrom, farthest = lastFlying - head + effects.Reach;
        for (int place = firstFlying; place <= lastFlying || count > 0; place++)
        {
            if (flying[place] > 0)
            {
                carried = ((carried * count) + flyingCarried[place]) / (count + flying[place]);
                count += flying[place];
                flying[place] = flyingCarried[place] = 0;
            }

            if (place >= lastFlying && count < Few)
            {
                for (; count > 0; count--)
                    Arrive(Math.Min(farthest, place - head + effects.DrawAtLeast(head, ref random)), 1, carried);
                break;
            }

            double landed = place == farthest ? count : random.Binomial((long)count, effects.Stop(head));
            Arrive(place, landed, carried);
            count -= landed;
        }

        (firstFlying, lastFlying) = (int.MaxValue, -1);
    }

    private void SendEach(int from, int count, double carried, ref RandomStream random)
    {
        Span<double> arrived = Arrived.AsSpan(from), total = Carried.AsSpan(from);
        int longest = -1;
        while (count > 0)
        {
            ulong bits = random.NextBits();
            for (int last = Math.Max(0, count - (64 / StepSampler.SlotBits)); count > last; count--, bits >>= StepSampler.SlotBits)
            {
                int steps = effects.Draw(bits, ref random);
                arrived[steps]++;
                total[steps] += carried;
                // Math.Max, without the branch that would be mispredicted.
                longest -= (longest - steps) & ((longest - steps) >> 31);
            }
        }

        End = Math.Max(End, from + longest + 1);
    }

    private void SendMany(int from, double count, double carried, ref RandomStream random)
    {
        int steps = 0;
        for (; count >= Few; steps++)
        {
            if (steps == effects.GeometricFrom)
            {
                flying[from + steps] += count;
                flyingCarried[from + steps] += count * carried;
                (firstFlying, lastFlying) = (Math.Min(firstFlying, from + steps), Math.Max(lastFlying, from + steps));
                return;
            }

            double landed = random.Binomial((long)count, effects.Stop(steps));
            Arrive(from + steps, landed, carried);
            count -= landed;
        }

        for (; count > 0; count--)
            Arrive(from + effects.DrawAtLeast(steps, ref random), 1, carried);
    }

    private void Arrive(int place, double count, double carried)
    {
        Arrived[place] += count;
        Carried[place] += count * carried;
        End = Math.Max(End, place + 1);
    }
}
