using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Simulation;

/// <summary>
/// A population without sex as counts on a grid: a row for each number of deleterious mutations, and a column for each step of beneficial effect.
/// Only a box of cells is occupied, and all others hold 0. Mutation moves the box down and to the right; it is shifted back when it meets the edge of its storage.
/// </summary>
internal sealed partial class ClassGrid(Population owner, double spacing)
{
    /// <summary>The grid's seven arrays, and an allowance for those of the mutation steps.</summary>
    public const int BytesPerCell = 96;

    private readonly Population owner = owner;
    private readonly Biology biology = owner.Biology;
    private double[] logFitness = [], fitness = [], lastStageFitness = [];
    private long firstRow, firstColumn;
    private int rows, knownBottom, knownRight;

    // The log fitness whose fitness is 1. It follows the wave, so that nothing overflows.
    private double reference;
    private double lastLength;

    /// <summary>The number of individuals in each cell, row by row; a real-valued weight in serial transfer.</summary>
    public double[] Weight { get; private set; } = [];

    /// <summary>
    /// The new beneficial mutations that each cell's individuals carry between them. Individuals of one cell are exchangeable,
    /// so this is passed on in proportion to weight, which makes it the exact expectation given the history of the counts.
    /// </summary>
    public double[] Carried { get; private set; } = [];

    /// <summary>An empty grid to write the next state into.</summary>
    public double[] NextWeight { get; private set; } = [];

    /// <inheritdoc cref="NextWeight"/>
    public double[] NextCarried { get; private set; } = [];

    public int Stride { get; private set; }

    public int Top { get; private set; }

    public int Left { get; private set; }

    /// <summary>One past the last row of the box.</summary>
    public int Bottom { get; set; }

    /// <summary>One past the last column of the box.</summary>
    public int Right { get; set; }

    /// <summary>Sets the generations of the last stage of growth, for which fitness is kept ready too.</summary>
    public void SetLastStage(double length) => (lastLength, knownBottom, knownRight) = (length, 0, 0);

    /// <summary>Makes the next state current. The caller has emptied the old one.</summary>
    public void Swap() => (Weight, Carried, NextWeight, NextCarried) = (NextWeight, NextCarried, Weight, Carried);

    /// <summary>Makes room for the box to grow by this much. It may move the box and replace the arrays.</summary>
    public void MakeRoom(int moreRows, int moreColumns)
    {
        if (Bottom + moreRows > rows || Right + moreColumns > Stride)
            Shift(moreRows, moreColumns);
    }

    /// <summary>Multiplies each weight by its fitness over a generation, or over the last stage of growth, and scales their total.</summary>
    public void Select(double total, bool lastStage = false)
    {
        double sum = WeightedFitness(lastStage);
        if (sum is not (> 1e-60 and < 1e60))
        {
            Rebase();
            sum = WeightedFitness(lastStage);
        }

        double scale = total / sum;
        for (int row = Top; row < Bottom; row++)
        {
            Span<double> weight = Row(Weight, row), carried = Row(Carried, row), gain = Row(lastStage ? lastStageFitness : fitness, row);
            for (int i = 0; i < weight.Length; i++)
            {
                double factor = scale * gain[i];
                weight[i] *= factor;
                carried[i] *= factor;
            }
        }
    }

    public void Scale(double factor)
    {
        for (int row = Top; row < Bottom; row++)
        {
            Vectors.AddScaled(Row(Weight, row), factor - 1, Row(Weight, row));
            Vectors.AddScaled(Row(Carried, row), factor - 1, Row(Carried, row));
        }
    }

    /// <summary>Replaces each weight by a Poisson number with mean weight × <paramref name="share"/>.</summary>
    public void Sample(double share, ref CountStream stream)
    {
        for (int row = Top; row < Bottom; row++)
        {
            Span<double> weight = Row(Weight, row), carried = Row(Carried, row);
            for (int i = 0; i < weight.Length; i++)
            {
                double count = stream.Poisson(share * weight[i]);
                (weight[i], carried[i]) = (count, count == 0 ? 0 : carried[i] * count / weight[i]);
            }
        }
    }

    /// <summary>Shrinks the box to the occupied cells, and returns whether there are any.</summary>
    public bool Trim()
    {
        (int top, int bottom, int left, int right) = (Bottom, Top, Right, Left);
        for (int row = Top; row < Bottom; row++)
        {
            Span<double> weight = Row(Weight, row);
            int from = 0, to = weight.Length;
            while (to > 0 && weight[to - 1] == 0)
                to--;
            while (from < to && weight[from] == 0)
                from++;
            if (to > 0)
                (top, bottom, left, right) = (Math.Min(top, row), row + 1, Math.Min(left, Left + from), Math.Max(right, Left + to));
        }

        if (top < bottom)
            (Top, Bottom, Left, Right) = (top, bottom, left, right);
        return top < bottom;
    }

    /// <summary>The total weight, the mean and variance of log fitness, and the mean number of new beneficial mutations carried.</summary>
    public (double Total, double Mean, double Variance, double Carried) Moments()
    {
        UpdateFitness();
        double pivot = logFitness[(Top * Stride) + Left], total = 0, sum = 0, carriedSum = 0, squares = 0;
        for (int row = Top; row < Bottom; row++)
        {
            Span<double> weight = Row(Weight, row), carried = Row(Carried, row), x = Row(logFitness, row);
            for (int i = 0; i < weight.Length; i++)
                (total, sum, carriedSum) = (total + weight[i], sum + (weight[i] * (x[i] - pivot)), carriedSum + carried[i]);
        }

        double mean = pivot + (sum / total);
        for (int row = Top; row < Bottom; row++)
        {
            Span<double> weight = Row(Weight, row), x = Row(logFitness, row);
            for (int i = 0; i < weight.Length; i++)
                squares += weight[i] * (x[i] - mean) * (x[i] - mean);
        }

        return (total, mean, squares / total, carriedSum / total);
    }

    /// <summary>The mean number of deleterious mutations that an individual carries.</summary>
    public double MeanHarmful()
    {
        double total = 0, sum = 0;
        for (int row = Top; row < Bottom; row++)
        {
            foreach (double weight in Row(Weight, row))
                (total, sum) = (total + weight, sum + (weight * (firstRow + row)));
        }

        return sum / total;
    }

    public IEnumerable<FitnessGroup> Groups()
    {
        for (int row = Top; row < Bottom; row++)
        {
            for (int column = Left; column < Right; column++)
            {
                if (Weight[(row * Stride) + column] is > 0 and double count)
                    yield return new FitnessGroup(LogFitnessAt(row, column), count);
            }
        }
    }

    /// <summary>The part of a row that lies in the box.</summary>
    public Span<double> Row(double[] cells, int row) => cells.AsSpan((row * Stride) + Left, Right - Left);

    private double WeightedFitness(bool lastStage)
    {
        UpdateFitness();
        double sum = 0;
        for (int row = Top; row < Bottom; row++)
        {
            Span<double> weight = Row(Weight, row), gain = Row(lastStage ? lastStageFitness : fitness, row);
            for (int i = 0; i < weight.Length; i++)
                sum += weight[i] * gain[i];
        }

        return sum;
    }

    private void Rebase()
    {
        (reference, knownBottom, knownRight) = (double.NegativeInfinity, 0, 0);
        for (int row = Top; row < Bottom; row++)
        {
            if (Row(Weight, row).LastIndexOfAnyExcept(0.0) is >= 0 and int last)
                reference = Math.Max(reference, LogFitnessAt(row, Left + last));
        }
    }

    /// <summary>Computes the fitness of the cells that the box has newly come to cover.</summary>
    private void UpdateFitness()
    {
        if (Bottom <= knownBottom && Right <= knownRight)
            return;
        (int bottom, int right) = (Math.Max(Bottom, knownBottom), Math.Max(Right, knownRight));
        for (int row = Top; row < bottom; row++)
        {
            for (int column = row < knownBottom ? Math.Max(Left, knownRight) : Left; column < right; column++)
            {
                // The cap keeps empty cells finite. An occupied cell that meets it makes Select move the reference first.
                int cell = (row * Stride) + column;
                double x = (logFitness[cell] = LogFitnessAt(row, column)) - reference;
                (fitness[cell], lastStageFitness[cell]) = (Math.Exp(Math.Min(x, 300)), Math.Exp(Math.Min(lastLength * x, 300)));
            }
        }

        (knownBottom, knownRight) = (bottom, right);
    }

    private double LogFitnessAt(int row, int column) =>
        biology.LogFitness(((firstColumn + column) * spacing) - ((firstRow + row) * biology.Deleterious.Mean));
}
