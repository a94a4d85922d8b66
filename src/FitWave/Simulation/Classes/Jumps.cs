using FitWave.Numerics;

namespace FitWave.Simulation;

/// <summary>
/// Deals mutants from the classes along one line of the grid to the classes that their effects take them to. The draw is an exact multinomial,
/// at a cost that stops growing with the number of mutants: few are drawn one by one, and many by a binomial for each class.
/// </summary>
internal sealed class Jumps
{
    private const int SlotBits = 10, Slots = 1 << SlotBits;
    private const double Many = 300, Few = 16;

    // The probability of each number of steps or more; of exactly that number, given at least that; and of that or more among the mixed slots.
    private readonly double[] tail, stop, mixedTail;

    // Most of the distribution as equally likely slots, each with its number of steps. The rest are mixed, and hold −1.
    private readonly short[] slots = new short[Slots];
    private readonly int geometricFrom;
    private double[] flying = [], flyingCarried = [];
    private int firstFlying = int.MaxValue, lastFlying = -1;

    /// <param name="effects">The probability of each number of steps.</param>
    /// <param name="geometric">Whether they fall geometrically from <see cref="EffectLattice.GeometricFrom"/>.</param>
    public Jumps(double[] effects, bool geometric)
    {
        geometricFrom = geometric ? EffectLattice.GeometricFrom : int.MaxValue;
        (tail, stop, mixedTail) = (new double[effects.Length + 1], new double[effects.Length], new double[effects.Length + 1]);
        Array.Fill(slots, (short)-1);
        for (int j = effects.Length - 1, filled = 0; j >= 0; j--)
        {
            int whole = Math.Min((int)(effects[j] * Slots), Slots - filled);
            slots.AsSpan(filled, whole).Fill((short)j);
            filled += whole;
            (tail[j], mixedTail[j]) = (tail[j + 1] + effects[j], mixedTail[j + 1] + (effects[j] - ((double)whole / Slots)));
            stop[j] = tail[j] > 0 ? effects[j] / tail[j] : 1;
        }
    }

    /// <summary>The most steps of one jump.</summary>
    public int Reach => stop.Length - 1;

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

    /// <summary>The steps of one mutation.</summary>
    public int Draw(ref RandomStream random) =>
        slots[random.NextBits() >> (64 - SlotBits)] is >= 0 and short steps ? steps : Search(mixedTail, 0, ref random);

    /// <summary>Sends mutants on from a place, each carrying <paramref name="carried"/> mutations. Some arrive only with <see cref="Land"/>.</summary>
    public void Send(int from, double count, double carried, ref RandomStream random)
    {
        if (Reach == 1)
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
        int farthest = lastFlying - EffectLattice.GeometricFrom + Reach;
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
                    Arrive(Math.Min(farthest, place - geometricFrom + Search(tail, geometricFrom, ref random)), 1, carried);
                break;
            }

            double landed = place == farthest ? count : random.Binomial((long)count, stop[geometricFrom]);
            Arrive(place, landed, carried);
            count -= landed;
        }

        (firstFlying, lastFlying) = (int.MaxValue, -1);
    }

    /// <summary>Draws a number of steps, given that it is at least <paramref name="least"/>, by inverting a table of tails.</summary>
    private static int Search(double[] tails, int least, ref RandomStream random)
    {
        double u = random.NextDouble() * tails[least];
        int steps = least;
        while (tails[steps + 1] > u)
            steps++;
        return steps;
    }

    private void SendEach(int from, int count, double carried, ref RandomStream random)
    {
        Span<double> arrived = Arrived.AsSpan(from), total = Carried.AsSpan(from);
        short[] table = slots;
        int longest = -1;
        while (count > 0)
        {
            ulong bits = random.NextBits();
            for (int last = Math.Max(0, count - (64 / SlotBits)); count > last; count--, bits >>= SlotBits)
            {
                int steps = table[bits & (Slots - 1)];
                if (steps < 0)
                    steps = Search(mixedTail, 0, ref random);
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
            if (steps == geometricFrom)
            {
                flying[from + steps] += count;
                flyingCarried[from + steps] += count * carried;
                (firstFlying, lastFlying) = (Math.Min(firstFlying, from + steps), Math.Max(lastFlying, from + steps));
                return;
            }

            double landed = random.Binomial((long)count, stop[steps]);
            Arrive(from + steps, landed, carried);
            count -= landed;
        }

        for (; count > 0; count--)
            Arrive(from + Search(tail, steps, ref random), 1, carried);
    }

    private void Arrive(int place, double count, double carried)
    {
        Arrived[place] += count;
        Carried[place] += count * carried;
        End = Math.Max(End, place + 1);
    }
}
