using System.Runtime.CompilerServices;
using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Simulation;

/// <summary>
/// The named sites that can mutate, in all the genomes of a cell, laid along one line. Each takes as much of it as its hazard in a
/// generation, −ln(1 − rate), at the higher of its two rates. A slot is one such site in one genome.
/// </summary>
internal sealed class SiteHazards
{
    // A rate of 1 has no finite hazard.
    private const double HighestRate = 1 - 1e-16;
    private readonly SiteSet sites;
    private readonly int ploidy;

    // The sites of the table that mutate, and the hazard up to the end of each.
    private readonly int[] ofTable;
    private readonly double[] ends;
    private double ofTarget, tableFactor;

    public SiteHazards(Biology biology)
    {
        sites = biology.Sites;
        ploidy = biology.Ploidy;
        ofTable = [.. Enumerable.Range(sites.FirstOfTable, sites.Table.Count).Where(site => Higher(sites.RowOf(site)!) > 0)];
        ends = new double[ofTable.Length];
        Follow(biology.Timetable.First);
    }

    /// <summary>The length of the whole line.</summary>
    public double Total => ploidy * PerGenome;

    private int SlotsPerGenome => ofTable.Length + sites.Targets;

    private double OfTable => ends.Length > 0 ? ends[^1] : 0;

    private double PerGenome => OfTable + (sites.Targets * ofTarget);

    public static double Of(double rate) => -Precise.Log1P(-Math.Min(rate, HighestRate));

    public void Follow(Conditions conditions)
    {
        ofTarget = sites.Targets > 0 ? Of(conditions.TargetRate / sites.Targets) : 0;
        if (conditions.TableFactor == tableFactor)
            return;
        tableFactor = conditions.TableFactor;
        double sum = 0;
        for (int i = 0; i < ends.Length; i++)
            ends[i] = sum += Of(tableFactor * Higher(sites.RowOf(ofTable[i])!));
    }

    /// <summary>Where a slot starts; for the one after the last, the end of the line.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double StartOf(int slot)
    {
        (int side, int own) = Math.DivRem(slot, SlotsPerGenome);
        double within = own > ofTable.Length ? OfTable + ((own - ofTable.Length) * ofTarget) : own > 0 ? ends[own - 1] : 0;
        return (side * PerGenome) + within;
    }

    /// <summary>The slot in which a point of the line lies, given that it is none before <paramref name="earliest"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SlotAt(double point, int earliest)
    {
        int side = ploidy == 2 && point >= PerGenome ? 1 : 0;
        double within = point - (side * PerGenome);
        int own = within < OfTable || ofTarget == 0
            ? RunningSums.Find(ends, within)
            : ofTable.Length + (int)Math.Min(sites.Targets - 1, (within - OfTable) / ofTarget);
        return Math.Max(earliest, (side * SlotsPerGenome) + own);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (int Site, int Side) SiteOf(int slot)
    {
        (int side, int own) = Math.DivRem(slot, SlotsPerGenome);
        return (own < ofTable.Length ? ofTable[own] : sites.FirstTarget + own - ofTable.Length, side);
    }

    private static double Higher(NamedSite site) => Math.Max(site.MutationRate, site.BackMutationRate);
}
