using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using FitWave.Numerics;

namespace FitWave.Simd;

/// <summary>
/// The vector kernels at one width. All widths give the same bits. Kernels do not check bounds: spans of clones are a multiple of
/// <see cref="Padding"/> long, and spans of bits a multiple of <see cref="RowStore.ChunkWords"/>.
/// </summary>
internal abstract class Kernels(string name)
{
    /// <summary>Generators and sums always run in this many lanes, whatever the width.</summary>
    public const int FixedLanes = 8;

    public const int Padding = 2 * FixedLanes;

    public static Kernels Width512 { get; } = new At<Lanes512>("avx512");

    public static Kernels Width256 { get; } = new At<Lanes256>("avx2");

    public static Kernels Width128 { get; } = new At<Lanes128>("vector128");

    public static Kernels Scalar { get; } = new At<Lanes64>("scalar");

    /// <summary>The widest that this processor runs well.</summary>
    public static Kernels Best { get; } =
        Vector512.IsHardwareAccelerated && Avx512BW.IsSupported ? Width512
        : Avx2.IsSupported ? Width256
        : Vector128.IsHardwareAccelerated ? Width128
        : Scalar;

    public string Name => name;

    public static int Padded(int length) => (length + Padding - 1) & -Padding;

    /// <inheritdoc cref="SelectionKernels{T}.Weigh"/>
    public abstract Moments Weigh(ReadOnlySpan<double> counts, ReadOnlySpan<double> fitness, double reference, double scale, Span<double> weights);

    /// <inheritdoc cref="SelectionKernels{T}.Scale"/>
    public abstract void Scale(Span<double> weights, double factor, Span<double> counts);

    /// <inheritdoc cref="SelectionKernels{T}.Sift"/>
    public abstract void Sift(in CloneSpans clones, in CloneSpans kept, Span<long> deadRows);

    public abstract int CountAboveZero(ReadOnlySpan<double> counts);

    /// <inheritdoc cref="SelectionKernels{T}.Shortlist"/>
    public abstract int Shortlist(in CloneSpans clones, double factor, Span<ulong> bits, in CloneSpans kept);

    /// <inheritdoc cref="SelectionKernels{T}.Total"/>
    public abstract long Total(ReadOnlySpan<double> draws);

    /// <inheritdoc cref="RandomKernels{T}.Fill"/>
    public abstract void Fill(ref WideStream stream, Span<ulong> bits);

    /// <inheritdoc cref="PoissonKernel"/>
    public abstract void Poisson(ReadOnlySpan<double> weights, double factor, ReadOnlySpan<ulong> bits, Span<double> draws, ref RandomStream random);

    /// <inheritdoc cref="RowKernels{T}.Cross"/>
    public abstract void Cross(RowStore rows, ReadOnlySpan<Gamete> parents, ReadOnlySpan<long> offspring, ReadOnlySpan<ulong> masks, Span<double> counts);

    /// <inheritdoc cref="EffectKernels{T}.SumSwapped"/>
    public abstract void SumSwapped(
        RowStore rows, ReadOnlySpan<Gamete> parents, ReadOnlySpan<ulong> masks, in ColumnEffects effects, Span<ulong> scratch, Span<double> gains);

    /// <inheritdoc cref="MapKernels{T}.Rank"/>
    public abstract void Rank(in ColumnGrid grid, ReadOnlySpan<uint> distances, Span<int> ranks);

    /// <inheritdoc cref="MapKernels{T}.SwitchSides"/>
    public abstract void SwitchSides(in PrefixMasks table, ReadOnlySpan<int> ranks, ReadOnlySpan<int> owners, Span<ulong> masks);

    /// <inheritdoc cref="RowKernels{T}.Survey"/>
    public abstract void Survey(RowStore rows, ReadOnlySpan<long> which, Span<ulong> any, Span<ulong> all);

    private sealed class At<T>(string name) : Kernels(name)
        where T : unmanaged, ILanes<T>
    {
        public override Moments Weigh(ReadOnlySpan<double> counts, ReadOnlySpan<double> fitness, double reference, double scale, Span<double> weights) =>
            SelectionKernels<T>.Weigh(counts, fitness, reference, scale, weights);

        public override void Scale(Span<double> weights, double factor, Span<double> counts) => SelectionKernels<T>.Scale(weights, factor, counts);

        public override void Sift(in CloneSpans clones, in CloneSpans kept, Span<long> deadRows) => SelectionKernels<T>.Sift(clones, kept, deadRows);

        public override int CountAboveZero(ReadOnlySpan<double> counts) => SelectionKernels<T>.CountAboveZero(counts);

        public override int Shortlist(in CloneSpans clones, double factor, Span<ulong> bits, in CloneSpans kept) => SelectionKernels<T>.Shortlist(clones, factor, bits, kept);

        public override long Total(ReadOnlySpan<double> draws) => SelectionKernels<T>.Total(draws);

        public override void Fill(ref WideStream stream, Span<ulong> bits) => RandomKernels<T>.Fill(ref stream, bits);

        public override void Poisson(ReadOnlySpan<double> weights, double factor, ReadOnlySpan<ulong> bits, Span<double> draws, ref RandomStream random)
        {
            if (T.Count > 1 && PoissonKernel.HasVectors)
                PoissonKernel.Draw(weights, factor, bits, draws, ref random);
            else
                PoissonKernel.DrawPlainly(weights, factor, bits, draws, ref random);
        }

        public override void Cross(RowStore rows, ReadOnlySpan<Gamete> parents, ReadOnlySpan<long> offspring, ReadOnlySpan<ulong> masks, Span<double> counts) =>
            RowKernels<T>.Cross(rows, parents, offspring, masks, counts);

        public override void SumSwapped(
            RowStore rows, ReadOnlySpan<Gamete> parents, ReadOnlySpan<ulong> masks, in ColumnEffects effects, Span<ulong> scratch, Span<double> gains) =>
            EffectKernels<T>.SumSwapped(rows, parents, masks, effects, scratch, gains);

        public override void Rank(in ColumnGrid grid, ReadOnlySpan<uint> distances, Span<int> ranks) => MapKernels<T>.Rank(grid, distances, ranks);

        public override void SwitchSides(in PrefixMasks table, ReadOnlySpan<int> ranks, ReadOnlySpan<int> owners, Span<ulong> masks) =>
            MapKernels<T>.SwitchSides(table, ranks, owners, masks);

        public override void Survey(RowStore rows, ReadOnlySpan<long> which, Span<ulong> any, Span<ulong> all) => RowKernels<T>.Survey(rows, which, any, all);
    }
}
