using System.Runtime.InteropServices;

namespace FitWave.Simulation;

/// <summary>What made a new genotype.</summary>
internal enum BirthKind
{
    /// <summary>A mating. Deleterious mutations may follow.</summary>
    Mating,

    /// <summary>A beneficial mutation. Further ones of either kind may follow.</summary>
    Beneficial,

    /// <summary>One or more deleterious mutations, and no other.</summary>
    Deleterious,
}

/// <summary>A new packet, before it gets its new sites.</summary>
/// <param name="Kind">What made it.</param>
/// <param name="Count">Its number of individuals.</param>
/// <param name="Fitness">Its log fitness in units of s, <paramref name="Effect"/> included.</param>
/// <param name="Level">Its level.</param>
/// <param name="Effect">That of its first beneficial mutation.</param>
internal readonly record struct Birth(BirthKind Kind, double Count, double Fitness, int Level, double Effect = 0);

/// <summary>The new packets that one thread has made in a stage, with their genomes.</summary>
internal sealed class PacketBirths
{
    private readonly List<Birth> births = [];
    private readonly List<ulong> bits = [];
    private readonly List<int> listed = [];
    private readonly List<int> listEnds = [];
    private int words;

    public int Count => births.Count;

    public Birth this[int index] => births[index];

    /// <summary>Forgets the births, and sets the width of the next ones.</summary>
    public void Clear(int wordsPerRow)
    {
        words = wordsPerRow;
        births.Clear();
        listed.Clear();
        listEnds.Clear();
    }

    /// <summary>Where to write the bits of the next birth.</summary>
    public Span<ulong> NextBits()
    {
        CollectionsMarshal.SetCount(bits, (Count + 1) * words);
        return Bits(Count);
    }

    /// <summary>Adds the birth whose bits have just been written.</summary>
    public void Add(in Birth birth, ReadOnlySpan<int> list)
    {
        births.Add(birth);
        listed.AddRange(list);
        listEnds.Add(listed.Count);
    }

    public Span<ulong> Bits(int index) => CollectionsMarshal.AsSpan(bits).Slice(index * words, words);

    public ReadOnlySpan<int> List(int index) => CollectionsMarshal.AsSpan(listed)[(index == 0 ? 0 : listEnds[index - 1])..listEnds[index]];
}
