namespace FitWave.Models;

/// <summary>How mating shuffles alleles.</summary>
public enum Recombination
{
    /// <summary>Pairs mate, and every site chooses its side independently.</summary>
    Free,

    /// <summary>At each site, the alleles of all sexual gametes are permuted.</summary>
    Communal,

    /// <summary>Pairs swap one site at a time; the outcrossing rate is per site.</summary>
    Minimal,

    /// <summary>Pairs mate, and sides switch at crossovers along chromosomes.</summary>
    Linear,
}

/// <summary>How time passes.</summary>
public enum TimeModel
{
    /// <summary>Generations that do not overlap, with Poisson numbers of offspring.</summary>
    Discrete,

    /// <summary>Single births, deaths, mutations and matings; a generation is one unit of time.</summary>
    Continuous,
}

/// <summary>The distribution of the effects of beneficial mutations.</summary>
public enum EffectDistribution
{
    /// <summary>Every mutation has the effect s.</summary>
    Fixed,

    /// <summary>Exponential with mean s.</summary>
    Exponential,

    /// <summary>Gamma with mean s and a given shape.</summary>
    Gamma,
}

/// <summary>The way in which a population is stored and stepped.</summary>
public enum Engine
{
    /// <summary>Classes where they can give the output asked for, else clones.</summary>
    Auto,

    /// <summary>Each genotype once, with a count.</summary>
    Clones,

    /// <summary>Counts on a lattice of fitness, for populations without sex.</summary>
    Classes,

    /// <summary>One object an individual: slow, and the specification of the others.</summary>
    Reference,
}

/// <summary>A built-in observer of a simulation.</summary>
public enum Observation
{
    /// <summary>The distribution of fitness over time.</summary>
    Distribution,

    /// <summary>Trajectories of allele frequencies.</summary>
    Frequencies,

    /// <summary>The site frequency spectrum.</summary>
    Spectrum,

    /// <summary>Each mutation's origin and fate.</summary>
    Mutations,

    /// <summary>The measured probability of fixation on each background, w(x).</summary>
    Establishment,

    /// <summary>The times that sweeps take.</summary>
    Sweeps,

    /// <summary>Counts of clones and of sweeps under way.</summary>
    Counts,

    /// <summary>A sample of genomes at the end.</summary>
    Genomes,
}
