using System.Buffers;
using System.Runtime.CompilerServices;

namespace FitWave.Numerics;

/// <summary>
/// A banded linear system for x with a few further unknowns y, each with an equation of its own:
/// Band x − Left y = Side, and Rightᵀ x − Own y = Target, where Own is diagonal.
/// </summary>
/// <remarks>
/// Nothing is pivoted. For a matrix with a dominant diagonal and no other positive entry, that keeps the relative
/// accuracy of every element of x, however small. Unknowns whose equations are nearly singular must come last.
/// </remarks>
internal readonly ref struct BorderedBand : IDisposable
{
    private readonly double[] storage;
    private readonly Span<double> left;
    private readonly Span<double> right;
    private readonly int size;
    private readonly int border;

    /// <summary>A system of zeros, with <paramref name="border"/> further unknowns.</summary>
    public BorderedBand(int size, int lower, int upper, int border)
    {
        this.size = size;
        this.border = border;
        int leftLength = size * (border + 1);
        int borderLength = leftLength + size * border;
        storage = ArrayPool<double>.Shared.Rent(borderLength + size * (lower + upper + 1));
        storage.AsSpan(0, borderLength).Clear();
        left = storage.AsSpan(0, leftLength);
        right = storage.AsSpan(leftLength, size * border);
        Band = new BandMatrix(storage.AsSpan(borderLength), size, lower, upper);
        Own = new double[border];
        Target = new double[border];
    }

    public BandMatrix Band { get; }

    public double[] Own { get; }

    public double[] Target { get; }

    public Span<double> Left(int row) => left.Slice(row * (border + 1), border);

    public Span<double> Right(int row) => right.Slice(row * border, border);

    public ref double Side(int row) => ref left[row * (border + 1) + border];

    /// <summary>Solves the system, which destroys it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (double[] X, double[] Y) Solve()
    {
        int width = border + 1;
        Band.Solve(left, width);

        // Now x = Left y + Side, which leaves a small dense system for y.
        double[] products = new double[border * width];
        for (int i = 0; i < size; i++)
        {
            Span<double> weights = Right(i);
            for (int j = 0; j < border; j++)
            {
                if (weights[j] != 0)
                    Vectors.AddScaled(products.AsSpan(j * width, width), weights[j], left.Slice(i * width, width));
            }
        }

        double[] y = new double[border];
        var dense = new BandMatrix(new double[border * (2 * border + 1)], border, border, border);
        for (int j = 0; j < border; j++)
        {
            Vectors.AddScaled(dense.Row(j, 0, border), -1, products.AsSpan(j * width, border));
            dense.Diagonal(j) += Own[j];
            y[j] = products[j * width + border] - Target[j];
        }

        dense.Solve(y, 1);
        double[] x = new double[size];
        for (int i = 0; i < size; i++)
            x[i] = Side(i) + Vectors.Dot(y, Left(i));
        return (x, y);
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(storage);
}
