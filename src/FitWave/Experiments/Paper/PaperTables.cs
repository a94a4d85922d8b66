using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Experiments;

/// <summary>The table behind each figure of the paper, and one of every simulation.</summary>
internal static class PaperTables
{
    private static readonly (string, Func<PaperRow, object?>)
        Size = ("population_size", row => row.Model.PopulationSize),
        MutationRate = ("beneficial_rate", row => row.Model.BeneficialRate ?? double.NaN),
        Selection = ("selection", row => row.Model.Selection),
        Outcrossing = ("outcrossing_rate", row => row.Outcrossing),
        Supply = ("mutation_supply", row => row.Supply),
        Kind = ("recombination", row => Settings.Recombination.Write(row.Model.Recombination)[0]),
        Morgans = ("morgans", row => row.Model.Map?.Morgans ?? double.NaN),
        Rate = ("v", row => row.Rate),
        Solver = ("theory_v", row => row.Solver),
        FullWave = ("full_wave_v", row => row.FullWave),
        Valid = ("theory_valid", row => row.SolverValid);

    public static IReadOnlyList<Table> Of(PaperResults results)
    {
        (string, Func<PaperRow, object?>) overFree = ("over_free", row => results.OverFree(row));
        return
        [
            Tabulate(
                "figure1", [.. from history in results.Lineages from moment in history.Moments from carriers in moment.Carriers select (history, moment, carriers)],
                ("fate", row => row.history.Fate.Fixed ? "fixed" : "lost"), ("age", row => (long)row.moment.Age), ("mean_log_fitness", row => row.moment.Mean),
                ("sigma", row => row.moment.Sigma), ("log_fitness", row => row.carriers.LogFitness), ("carriers", row => (long)row.carriers.Count)),
            Tabulate(
                "figure2a", results.Of(Study.Fixation), ("loci", row => (long)row.Model.Loci!), Outcrossing, Supply, ("sigma", row => row.Sigma),
                ("simulated", row => row.ScaledProbability), ("theory", row => row.Solver), Rate),
            Tabulate(
                "figure2b", results.Profiles, ("loci", row => (long)row.Point.Model.Loci!), ("outcrossing_rate", row => row.Point.Outcrossing), ("sigma", row => row.Point.Sigma),
                ("scaled_background", row => row.Bin.ScaledBackground), ("mutations", row => row.Bin.Mutations), ("fixations", row => row.Bin.Fixations),
                ("simulated", row => row.Simulated), ("theory", row => row.Theory)),
            results.Regimes.Tables()[0] with { Name = "figure3" },
            Tabulate(
                "scaling", [.. results.Of(Study.Scaling), .. results.Of(Study.Control)], Outcrossing, Supply, Size, MutationRate, Rate,
                ("fitness_variance", row => row.Measured.Variance.Value), Solver, Valid, ("formula_v", row => row.Formula), ("control", row => row.Study == Study.Control), FullWave),
            Tabulate(
                "rate_exponents", [.. results.Exponents.Append(results.ControlExponent).OfType<RateExponent>()], ("mutation_supply", fit => fit.Supply), ("exponent", fit => fit.Simulated),
                ("theory_exponent", fit => fit.Solver), ("formula_exponent", fit => fit.Formula), ("control", fit => ReferenceEquals(fit, results.ControlExponent))),
            Tabulate(
                "supply_exponents", results.Growth, ("outcrossing_rate", fit => fit.Outcrossing), ("least_supply", fit => fit.From), ("most_supply", fit => fit.To),
                ("power", fit => fit.Power), ("theory_power", fit => fit.SolverPower), ("log_power", fit => fit.LogPower), ("theory_log_power", fit => fit.SolverLogPower),
                ("slope", fit => fit.Slope), ("theory_slope", fit => fit.SolverSlope), ("formula_slope", fit => fit.FormulaSlope),
                ("steepening", fit => fit.Steepening), ("theory_steepening", fit => fit.SolverSteepening)),
            Tabulate(
                "population_size", results.Sizes, ("population_size", point => point.Size), ("v", point => point.Row?.Rate ?? Reading.Missing),
                ("v_bias", point => point.Row?.Measured.Bias ?? Reading.Missing),
                ("gaussian_wave_v", point => point.GaussianWave), ("full_wave_v", point => point.FullWave)),
            Tabulate("outcrossing", results.Of(Study.Outcrossing), Outcrossing, Rate, Solver, Valid, FullWave),
            Tabulate("recombination", results.Of(Study.Recombination), Kind, Outcrossing, Rate, overFree, Solver, Valid),
            Tabulate("map_length", results.Of(Study.Maps), Outcrossing, Kind, Morgans, Rate, overFree, FullWave),
            Tabulate("map_scaling", results.Of(Study.MapScaling), Outcrossing, Supply, Size, MutationRate, Rate, ("v_over_rs", row => row.PerCrossover)),
            Tabulate(
                "nose", [.. from wave in results.Waves from bin in wave.Bins select (wave.Ratio, bin)], ("r_over_s", row => row.Ratio),
                ("scaled_log_fitness", row => row.bin.Centre), ("density", row => row.bin.Density),
                ("lower_edge", row => row.bin.Edge), ("tail_over_gaussian", row => row.bin.TailRatio)),
            Tabulate(
                "points", [.. results.Rows.DistinctBy(row => row.Model.Seed)], Size, MutationRate, ("loci", row => (long?)row.Model.Loci), Selection, Outcrossing, Kind, Morgans,
                ("burn_in", row => row.Model.BurnIn), ("generations", row => row.Model.Generations), ("seed", row => row.Model.Seed), Rate,
                ("drift", row => row.Measured.Drift), ("steady", row => row.Measured.IsSteady()), ("warnings", row => string.Join(' ', row.Measured.Warnings))),
        ];
    }

    /// <summary>A column takes its kind from its values, and a <see cref="Reading"/> fills two, the second ending in <c>_se</c>.</summary>
    private static Table Tabulate<T>(string name, IReadOnlyList<T> rows, params (string Name, Func<T, object?> Cell)[] columns)
    {
        static object? Finite(object? cell) => cell is double number && !double.IsFinite(number) ? null : cell;
        IEnumerable<Column> Head((string Name, Func<T, object?> Cell) column) => rows.Select(column.Cell).FirstOrDefault(cell => cell is not null) switch
        {
            Reading => [new(column.Name), new(column.Name + "_se")],
            var cell => [new(column.Name, cell switch { long => ColumnKind.Whole, string => ColumnKind.Text, bool => ColumnKind.Flag, _ => ColumnKind.Number })],
        };
        return new(name, [.. columns.SelectMany(Head)], rows.Select(row => columns.Select(column => column.Cell(row))
            .SelectMany(cell => cell is Reading reading ? [reading.Value, reading.Error] : new[] { cell }).Select(Finite).ToArray()));
    }
}
