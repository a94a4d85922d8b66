namespace FitWave.Models;

/// <summary>One assay of a population's mean fitness. Repeated assays are separate measurements.</summary>
/// <param name="Population">The label of the population.</param>
/// <param name="Generation">Generations since the start of the experiment.</param>
/// <param name="LogFitness">Its log fitness (X) per generation, relative to the reference of the assay.</param>
public readonly record struct FitnessMeasurement(string Population, double Generation, double LogFitness);
