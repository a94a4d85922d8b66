using FitWave.Models;

namespace FitWave.Experiments;

/// <summary>The mean of the assays of one population at one generation.</summary>
/// <param name="Population">Index of the population.</param>
/// <param name="Time">Index into <see cref="MeasurementGrid.Generations"/>.</param>
/// <param name="Assays">How many measurements were averaged.</param>
/// <param name="Mean">Their mean log fitness.</param>
internal readonly record struct Cell(int Population, int Time, int Assays, double Mean);

/// <summary>Measurements arranged by population and generation, with what they say directly about noise.</summary>
internal sealed class MeasurementGrid
{
    /// <summary>The work of a fit grows with the square of the number of generations measured.</summary>
    public const int MaxGenerations = 200;

    private readonly double shift;

    /// <param name="measurements">In any order: the grid, and so the fit, is the same.</param>
    /// <param name="subtractStart">Whether each population is compared with its own value at generation 0.</param>
    public MeasurementGrid(IReadOnlyList<FitnessMeasurement> measurements, bool subtractStart)
    {
        foreach ((string population, double generation, double logFitness) in measurements)
        {
            if (generation is not (>= 0 and <= TrajectorySampler.MaxGeneration))
                throw new InvalidInputException($"A generation of population '{population}' is {Format.Exact(generation)}, but must be from 0 to 1e7.");
            if (!(Math.Abs(logFitness) <= 1e6))
                throw new InvalidInputException($"A log fitness of population '{population}' is {Format.Exact(logFitness)}, but must be from -1e6 to 1e6.");
        }

        var rows = measurements.OrderBy(m => m.Population, StringComparer.Ordinal).ThenBy(m => m.Generation).ThenBy(m => m.LogFitness).ToList();
        double[] later = [.. rows.Select(m => m.Generation).Where(g => g > 0).Distinct().Order()];
        if (later.Length == 0)
            throw new InvalidInputException("The data hold no measurement after generation 0, so there is nothing to fit.");

        GenerationsLeftOut = Math.Max(0, later.Length - MaxGenerations);
        if (GenerationsLeftOut > 0)
            later = [.. Enumerable.Range(1, MaxGenerations).Select(k => later[(int)((long)k * later.Length / MaxGenerations) - 1])];
        Generations = [0, .. later];

        StartValues = [.. rows.Where(m => m.Generation == 0).Select(m => m.LogFitness)];
        // Values at generation 0 that are all alike are a definition, not measurements without noise.
        bool startIsMeasured = StartValues.Distinct().Skip(1).Any();
        if (subtractStart && StartValues.Length == 0)
            throw new InvalidInputException("--subtract-start needs measurements at generation 0, and the data hold none.");
        SubtractsStart = subtractStart && startIsMeasured;
        shift = subtractStart && !startIsMeasured ? StartValues[0] : 0;
        if (startIsMeasured && !subtractStart)
            AddRepeats(StartValues);

        var cells = new List<Cell>();
        var names = new List<string>();
        var used = rows.Where(m => m.Generation > 0 ? Array.BinarySearch(Generations, m.Generation) >= 0 : SubtractsStart);
        foreach (var population in used.GroupBy(m => m.Population).Where(p => p.Any(m => m.Generation > 0)))
        {
            if (SubtractsStart && population.First().Generation > 0)
                throw new InvalidInputException($"--subtract-start needs every population measured at generation 0, and '{population.Key}' is not.");
            foreach (var assays in population.GroupBy(m => m.Generation, m => m.LogFitness - shift))
            {
                double[] values = [.. assays];
                AddRepeats(values);
                cells.Add(new Cell(names.Count, Array.BinarySearch(Generations, assays.Key), values.Length, values.Average()));
            }

            names.Add(population.Key);
        }

        Cells = [.. cells];
        Populations = names;
        Series = [.. Enumerable.Range(0, Cells.Length).GroupBy(c => Cells[c].Population).Select(series => series.ToArray())];
    }

    /// <summary>The distinct generations, rising, always from 0.</summary>
    public double[] Generations { get; }

    public IReadOnlyList<string> Populations { get; }

    public Cell[] Cells { get; }

    /// <summary>For each population, its cells in order of time. The first is at generation 0 only if <see cref="SubtractsStart"/>.</summary>
    public int[][] Series { get; }

    public bool SubtractsStart { get; }

    public double[] StartValues { get; }

    public int GenerationsLeftOut { get; }

    /// <summary>Sum of squares among measurements of one and the same fitness.</summary>
    public double RepeatSquares { get; private set; }

    public int RepeatDegrees { get; private set; }

    /// <summary>A cell's gain in log fitness since the start.</summary>
    public double Gain(Cell cell) => cell.Mean - (SubtractsStart ? Cells[Series[cell.Population][0]].Mean : 0);

    /// <summary>The measurements at the generations fitted, less whatever is taken as their starting value.</summary>
    public IEnumerable<FitnessMeasurement> AsFitted(IEnumerable<FitnessMeasurement> measurements)
    {
        var starts = Populations.Index().ToDictionary(p => p.Item, p => SubtractsStart ? Cells[Series[p.Index][0]].Mean : shift);
        return measurements.Where(m => Array.BinarySearch(Generations, m.Generation) >= 0 && (!SubtractsStart || starts.ContainsKey(m.Population)))
            .Select(m => m with { LogFitness = m.LogFitness - starts.GetValueOrDefault(m.Population, shift) });
    }

    private void AddRepeats(double[] values)
    {
        double mean = values.Average();
        if (values.Any(value => value != values[0]))
            RepeatSquares += values.Sum(value => (value - mean) * (value - mean));
        RepeatDegrees += values.Length - 1;
    }
}
