using System.Runtime.CompilerServices;

namespace FitWave.Simd;

/// <summary>Says which listed sites swap in a mating.</summary>
internal interface ISides
{
    /// <summary>Odd if the site swaps.</summary>
    int SideOf(int site);
}

/// <summary>
/// The lists of sites in the tails of a store's rows, for as long as it keeps its shape. A list's length stands in the given slot of its
/// tail, followed by its sites in ascending order, and then <see cref="End"/>.
/// </summary>
internal readonly unsafe struct RowLists(RowStore rows, int lengthSlot)
{
    /// <summary>Follows the last site of a list, and sorts after every site.</summary>
    public const int End = int.MaxValue;
    private readonly int* start = (int*)(rows.Start + rows.Words) + lengthSlot + 1;
    private readonly long stride = 2 * rows.Stride;
    private readonly nint room = (2 * rows.TailWords) - lengthSlot - 1;

    /// <summary>
    /// Merges the lists of two parents, dealing each site to its side. Returns the length of the first offspring's list, or −1 if a list
    /// has no room. Which parent has a site is unpredictable, so the loop does not branch on it.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Cross<TSides>(long motherRow, long fatherRow, long firstRow, long secondRow, TSides sides)
        where TSides : ISides, allows ref struct
    {
        int* mother = start + (motherRow * stride), father = start + (fatherRow * stride);
        int* first = start + (firstRow * stride), second = start + (secondRow * stride);
        nint firstLength = 0, secondLength = 0;
        while (true)
        {
            int a = *mother, b = *father, site = b + ((a - b) & ((a - b) >> 31));
            first[firstLength] = site;
            second[secondLength] = site;
            if (site == End)
                break;
            nint inMother = a == site ? 1 : 0, inFather = b == site ? 1 : 0, swapped = sides.SideOf(site) & (inMother ^ inFather);
            mother += inMother;
            father += inFather;
            firstLength += inMother ^ swapped;
            secondLength += inFather ^ swapped;
            if (firstLength == room || secondLength == room)
                return -1;
        }

        first[-1] = (int)firstLength;
        second[-1] = (int)secondLength;
        return (int)firstLength;
    }
}
