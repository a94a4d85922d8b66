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
    public abstract int Shortlist(ReadOnlySpan<double> weights, double factor, Span<ulong> bits, Span<int> places, Span<double> kept);

    /// <inheritdoc cref="SelectionKernels{T}.Total"/>
    public abstract long Total(ReadOnlySpan<double> draws);

    /// <inheritdoc cref="RandomKernels{T}.Fill"/>
    public abstract void Fill(ref WideStream stream, Span<ulong> bits);

    /// <inheritdoc cref="PoissonKernel"/>
    public abstract void Poisson(ReadOnlySpan<double> weights, double factor, HalfWords bits, Span<double> draws, ref RandomStream random);

    /// <inheritdoc cref="RowKernels{T}.Cross(in Couples, Span{double})"/>
    public abstract void Cross(in Couples couples, Span<double> counts);

    /// <inheritdoc cref="RowKernels{T}.Cross(in Couples, in ColumnEffects, Span{ulong}, Span{double})"/>
    public abstract void Cross(in Couples couples, in ColumnEffects effects, Span<ulong> scratch, Span<double> gains);

    /// <inheritdoc cref="MapKernels{T}.Rank"/>
    public abstract void Rank(in ColumnGrid grid, ReadOnlySpan<uint> distances, Span<int> ranks);

    /// <inheritdoc cref="MapKernels{T}.SwitchSides"/>
    public abstract void SwitchSides(in PrefixMasks table, ReadOnlySpan<int> ranks, ReadOnlySpan<int> owners, Span<ulong> masks);

    /// <inheritdoc cref="MapKernels{T}.Tabulate"/>
    public abstract void Tabulate(in PrefixMasks table, int count);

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

        public override int Shortlist(ReadOnlySpan<double> weights, double factor, Span<ulong> bits, Span<int> places, Span<double> kept) =>
            SelectionKernels<T>.Shortlist(weights, factor, bits, places, kept);

        public override long Total(ReadOnlySpan<double> draws) => SelectionKernels<T>.Total(draws);

        public override void Fill(ref WideStream stream, Span<ulong> bits) => RandomKernels<T>.Fill(ref stream, bits);

        public override void Poisson(ReadOnlySpan<double> weights, double factor, HalfWords bits, Span<double> draws, ref RandomStream random)
        {
            // The widest vectors may leave a rest, since they take twice the padding at a time.
            int wide = T.Count == 8 ? weights.Length & -Twice<Singles512>.Count : 0;
            if (wide > 0)
                PoissonVectors<Twice<Singles512>>.Draw(weights[..wide], factor, bits, draws, ref random);
            if (T.Count > 1 && Singles.IsSupported)
                PoissonVectors<Twice<Singles>>.Draw(weights[wide..], factor, bits.From(wide), draws[wide..], ref random);
            else
                PoissonKernel.Draw(weights[wide..], factor, bits.From(wide), draws[wide..], ref random);
        }

        public override void Cross(in Couples couples, Span<double> counts) => RowKernels<T>.Cross(couples, counts);

        public override void Cross(in Couples couples, in ColumnEffects effects, Span<ulong> scratch, Span<double> gains) =>
            RowKernels<T>.Cross(couples, effects, scratch, gains);

        public override void Rank(in ColumnGrid grid, ReadOnlySpan<uint> distances, Span<int> ranks) => MapKernels<T>.Rank(grid, distances, ranks);

        public override void SwitchSides(in PrefixMasks table, ReadOnlySpan<int> ranks, ReadOnlySpan<int> owners, Span<ulong> masks) =>
            MapKernels<T>.SwitchSides(table, ranks, owners, masks);

        public override void Tabulate(in PrefixMasks table, int count) => MapKernels<T>.Tabulate(table, count);

        public override void Survey(RowStore rows, ReadOnlySpan<long> which, Span<ulong> any, Span<ulong> all) => RowKernels<T>.Survey(rows, which, any, all);
    }
}
