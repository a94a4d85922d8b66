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

    /// <inheritdoc cref="SelectionKernels{T}.Weigh"/>
    public abstract Moments Weigh(ReadOnlySpan<double> counts, ReadOnlySpan<double> fitness, double reference, double scale, Span<double> weights);

    /// <inheritdoc cref="SelectionKernels{T}.Scale"/>
    public abstract void Scale(ReadOnlySpan<double> weights, double factor, Span<double> counts);

    /// <inheritdoc cref="SelectionKernels{T}.Sift"/>
    public abstract Tally Sift(in SiftSpans spans, int length);

    /// <inheritdoc cref="RandomKernels{T}.Fill"/>
    public abstract void Fill(ref WideStream stream, Span<ulong> bits);

    /// <inheritdoc cref="RandomKernels{T}.Poisson"/>
    public abstract void Poisson(ReadOnlySpan<double> weights, double factor, ReadOnlySpan<ulong> bits, Span<double> draws, ref RandomStream random);

    /// <inheritdoc cref="RowKernels{T}.CrossAndCount"/>
    public abstract long CrossAndCount(RowStore rows, in Family family, ReadOnlySpan<ulong> mask);

    /// <inheritdoc cref="RowKernels{T}.CrossAndWeigh"/>
    public abstract double CrossAndWeigh(RowStore rows, in Family family, ReadOnlySpan<ulong> mask, ulong[] selected, double[] effects);

    /// <inheritdoc cref="RowKernels{T}.XorRows"/>
    public abstract void XorRows(ReadOnlySpan<ulong> table, ReadOnlySpan<int> offsets, Span<ulong> result);

    /// <inheritdoc cref="RowKernels{T}.Survey"/>
    public abstract void Survey(RowStore rows, ReadOnlySpan<long> which, Span<ulong> any, Span<ulong> all);

    private sealed class At<T>(string name) : Kernels(name)
        where T : unmanaged, ILanes<T>
    {
        public override Moments Weigh(ReadOnlySpan<double> counts, ReadOnlySpan<double> fitness, double reference, double scale, Span<double> weights) =>
            SelectionKernels<T>.Weigh(counts, fitness, reference, scale, weights);

        public override void Scale(ReadOnlySpan<double> weights, double factor, Span<double> counts) => SelectionKernels<T>.Scale(weights, factor, counts);

        public override Tally Sift(in SiftSpans spans, int length) => SelectionKernels<T>.Sift(spans, length);

        public override void Fill(ref WideStream stream, Span<ulong> bits) => RandomKernels<T>.Fill(ref stream, bits);

        public override void Poisson(ReadOnlySpan<double> weights, double factor, ReadOnlySpan<ulong> bits, Span<double> draws, ref RandomStream random) =>
            RandomKernels<T>.Poisson(weights, factor, bits, draws, ref random);

        public override long CrossAndCount(RowStore rows, in Family family, ReadOnlySpan<ulong> mask) => RowKernels<T>.CrossAndCount(rows, family, mask);

        public override double CrossAndWeigh(RowStore rows, in Family family, ReadOnlySpan<ulong> mask, ulong[] selected, double[] effects) =>
            RowKernels<T>.CrossAndWeigh(rows, family, mask, selected, effects);

        public override void XorRows(ReadOnlySpan<ulong> table, ReadOnlySpan<int> offsets, Span<ulong> result) => RowKernels<T>.XorRows(table, offsets, result);

        public override void Survey(RowStore rows, ReadOnlySpan<long> which, Span<ulong> any, Span<ulong> all) => RowKernels<T>.Survey(rows, which, any, all);
    }
}
