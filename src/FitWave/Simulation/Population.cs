using FitWave.Models;
using FitWave.Numerics;

namespace FitWave.Simulation;

/// <summary>
/// One evolving population. Its course depends only on the model, the seed, the replicate number and the engine.
/// Not thread-safe. Dispose it to release its memory and threads.
/// </summary>
public abstract class Population : IDisposable
{
    private readonly List<IObserver> observers = [];
    private readonly List<Mutation> arisen = [];
    private long reserved;
    private bool unusable;
    private ScheduledStep present;

    private protected Population(Biology biology, EngineOptions options, MemoryBudget budget)
    {
        Biology = biology;
        Options = options;
        Budget = budget;
        Key = RandomStream.Derive((ulong)options.Seed, options.Replicate);
        NamedSites = new NamedSites(biology, Key);
        present = Timetable[0];
        Size = present.Size;
    }

    /// <summary>The model's seed, or the one that was drawn for it.</summary>
    public long Seed => Options.Seed;

    /// <summary>Which of the model's independent populations this is, from 0.</summary>
    public int Replicate => Options.Replicate;

    /// <summary>The engine that runs it.</summary>
    public abstract Engine Engine { get; }

    /// <summary>Steps taken. A step is one generation, or one cycle of serial transfer.</summary>
    public long Steps { get; private set; }

    /// <summary>Generations since the start; fractional in serial transfer.</summary>
    public double Generation => present.End;

    /// <summary>The current number of individuals (Ñ).</summary>
    public long Size { get; private protected set; }

    /// <summary>The current number of genomes, among which <see cref="Allele.Copies"/> are counted: twice the size in diploids.</summary>
    public long GenomeCount => Size * Biology.Ploidy;

    /// <summary>Whether the population has died out. Its mean and variance then keep their last values.</summary>
    public bool IsExtinct => Size == 0;

    /// <summary>Mean log fitness relative to the ancestor, fixed alleles included.</summary>
    public double MeanLogFitness { get; private protected set; }

    /// <summary>Variance of log fitness among individuals (σ²).</summary>
    public double FitnessVariance { get; private protected set; }

    /// <summary>Beneficial mutations since the start, without standing alleles. A double, since it can pass 2^63.</summary>
    public double BeneficialMutations { get; private protected set; }

    /// <summary>Mutations that arose in the last step. Kept only while an observer has <see cref="IObserver.NeedsMutations"/>.</summary>
    public IReadOnlyList<Mutation> NewMutations => arisen;

    /// <summary>Mutations that were fixed or lost in the last step. Kept only while an observer has <see cref="IObserver.NeedsMutations"/>.</summary>
    public IReadOnlyList<MutationFate> NewFates => Ended;

    /// <summary>The weight of the cell that each of <see cref="NewMutations"/> struck: 1, or in serial transfer perhaps a fraction.</summary>
    internal List<double> NewMutationWeights { get; } = [];

    /// <summary>The most threads that a step may use. It may be changed between steps, and never changes a result.</summary>
    internal int Threads { get; set; } = 1;

    /// <summary>The vector width in use: avx512, avx2, vector128 or scalar.</summary>
    internal virtual string Kernels => "scalar";

    /// <summary>The record from which genealogies are drawn; null unless the model observes them.</summary>
    internal Ancestry? Ancestry { get; private protected set; }

    /// <summary>The neutral markers of the founders; null if there are none, or no observer reads them.</summary>
    internal PopulationMarkers? Markers { get; private protected set; }

    internal Biology Biology { get; }

    internal Timetable Timetable => Biology.Timetable;

    /// <summary>The step that is being taken, or else the last one.</summary>
    internal ref readonly ScheduledStep Present => ref present;

    internal EngineOptions Options { get; }

    internal MemoryBudget Budget { get; }

    /// <summary>The seed of this replicate, from which every stream is keyed.</summary>
    private protected ulong Key { get; }

    internal NamedSites NamedSites { get; }

    private protected bool RecordsMutations { get; private set; }

    private protected List<MutationFate> Ended { get; } = [];

    /// <summary>Starts a population, as one clone or with the model's standing variation. A seed is drawn if the model has none.</summary>
    /// <exception cref="InvalidInputException">The engine asked for cannot run this model.</exception>
    /// <exception cref="MemoryLimitException">The population does not fit in memory.</exception>
    public static Population Create(Model model, int replicate = 0)
    {
        Plan plan = Planning.For(model.Seeded(), Presets.FromTheStart);
        Population population = EngineChoice.Create(plan, replicate, MemoryBudget.OfMachine(model.MaxMemory));
        population.Threads = model.Threads ?? Environment.ProcessorCount;
        return population;
    }

    /// <summary>Calls the observer after every further step.</summary>
    /// <exception cref="InvalidInputException">The observer needs mutations, and the engine follows none.</exception>
    public void AddObserver(IObserver observer)
    {
        if (observer.NeedsMutations && !RecordsMutations)
        {
            RequireUsable();
            StartRecording();
            RecordsMutations = true;
        }

        observers.Add(observer);
    }

    /// <summary>Advances by one generation, or one cycle of serial transfer. Does nothing once the population is extinct.</summary>
    /// <exception cref="MemoryLimitException">The population outgrew its memory. It cannot be stepped or read again.</exception>
    public void Step()
    {
        RequireUsable();
        if (IsExtinct)
            return;
        arisen.Clear();
        NewMutationWeights.Clear();
        Ended.Clear();
        Steps++;
        present = Timetable[Steps];
        // A step that fails leaves the state half changed.
        unusable = true;
        RunStages();
        unusable = false;
        foreach (IObserver observer in observers)
            observer.Observe(this);
    }

    /// <summary>
    /// Beneficial mutations fixed since the start, without standing alleles; null if the engine cannot tell.
    /// The class engine counts those that an average individual carries, which rises as fast in a steady wave. It may take as long as a step.
    /// </summary>
    public abstract double? CountBeneficialFixations();

    /// <summary>The population as groups of equal log fitness, in no set order. Read them before the next step.</summary>
    public abstract IEnumerable<FitnessGroup> GetFitnessGroups();

    /// <summary>The same, for the carriers of one segregating mutation.</summary>
    /// <exception cref="InvalidInputException">The engine follows no mutations.</exception>
    public virtual IEnumerable<FitnessGroup> GetCarriers(long mutationId) => throw NoGenomes();

    /// <summary>The segregating mutations, in order of <see cref="Mutation.Id"/>.</summary>
    /// <exception cref="InvalidInputException">The engine follows no mutations.</exception>
    public virtual IReadOnlyList<Allele> GetAlleles() => throw NoGenomes();

    /// <summary>The genomes of <paramref name="count"/> random individuals, or of all if there are fewer. The draw depends on the seed and the step.</summary>
    /// <exception cref="InvalidInputException">The engine follows no mutations.</exception>
    public virtual GenomeSample SampleGenomes(int count) => throw NoGenomes();

    /// <inheritdoc/>
    public void Dispose()
    {
        unusable = true;
        ReleaseAll();
        GC.SuppressFinalize(this);
    }

    /// <summary>
    /// The mutations that every individual carries now, in order of their numbers, each with its copies. They are in no sample. Unless
    /// <see cref="EngineOptions.KeepsFixed"/>, only those of named sites are given.
    /// </summary>
    internal virtual IReadOnlyList<Allele> GetFixed() => throw NoGenomes();

    /// <summary>The mean copies of new mutations in an individual, with the fixed ones, which must have been kept.</summary>
    internal virtual (double Beneficial, double Harmful) CountCarried()
    {
        if (!Options.KeepsFixed)
            throw new InvalidOperationException("This population has not kept its fixed mutations.");
        Allele[] alleles = [.. GetFixed().Concat(GetAlleles()).Where(allele => allele.Mutation.Origin > 0)];
        double Of(MutationKind kind) => alleles.Where(allele => allele.Mutation.Kind == kind).Sum(allele => allele.Copies) / Size;
        return (Of(MutationKind.Beneficial), Of(MutationKind.Deleterious));
    }

    /// <summary>The mutations that every diploid carries once, where none mate. They count as fixed, and so are in no sample.</summary>
    internal virtual long CountFixedHeterozygotes() => 0;

    /// <summary>The number of distinct genotypes.</summary>
    /// <exception cref="InvalidInputException">The engine follows no mutations.</exception>
    internal virtual int CountGenotypes() => throw NoGenomes();

    /// <summary>Groups that are right on average, for a mean over many steps. An engine may give them more cheaply than all the groups.</summary>
    internal virtual IEnumerable<FitnessGroup> SurveyFitness() => GetFitnessGroups();

    /// <summary>The same for a sample of genomes.</summary>
    internal virtual GenomeSample SurveyGenomes(int count) => SampleGenomes(count);

    /// <summary>How far an allele is towards fixing: its frequency, or in diploids that never mate the share that carry it.</summary>
    internal double ShareOfFixation(Allele allele) =>
        allele.Copies / (Biology.FixesHeterozygotes && allele.Mutation.Id >= Biology.Sites.Count ? Size : GenomeCount);

    /// <summary>About how many segregating mutations an individual carries.</summary>
    internal virtual double RoughAllelesPerGenome() => GetAlleles().Sum(allele => allele.Copies) / GenomeCount;

    /// <summary>Saves the whole state between two steps, or loads it into a new population of the same model and replicate.</summary>
    internal void Keep(StateStream state)
    {
        Steps = state.Keep(Steps);
        present = Timetable[Steps];
        Size = state.Keep(Size);
        MeanLogFitness = state.Keep(MeanLogFitness);
        FitnessVariance = state.Keep(FitnessVariance);
        BeneficialMutations = state.Keep(BeneficialMutations);
        KeepState(state);
    }

    /// <summary>Counts storage against the budget before it is allocated. Disposing releases what is left.</summary>
    internal void Reserve(long bytes)
    {
        Budget.Reserve(bytes);
        reserved += bytes;
    }

    internal void Release(long bytes)
    {
        Budget.Release(bytes);
        reserved -= bytes;
    }

    /// <summary>Prepares for the stages of the <see cref="Present"/> step.</summary>
    private protected abstract void BeginStep();

    /// <inheritdoc cref="StageKind.Generation"/>
    private protected abstract void RunGeneration(in Stage stage);

    /// <inheritdoc cref="StageKind.UnitOfTime"/>
    private protected virtual void RunUnitOfTime(in Stage stage) => throw new NotSupportedException("This engine has no continuous time.");

    /// <summary>Takes a share 1/D of the culture, which then mates. If no cell is taken, it sets <see cref="Size"/> to 0.</summary>
    private protected abstract void RunTransfer(in Stage stage, double dilution);

    /// <inheritdoc cref="StageKind.Growth"/>
    private protected abstract void RunGrowth(in Stage stage);

    /// <summary>Leaves the size, mean, variance and count of mutations up to date. It is called after an extinction too.</summary>
    private protected abstract void EndStep();

    private protected abstract void KeepState(StateStream state);

    /// <summary>Notes a new mutation for observers, with the weight of the cell that it struck.</summary>
    private protected void RecordMutation(Mutation mutation, double weight)
    {
        arisen.Add(mutation);
        NewMutationWeights.Add(weight);
    }

    /// <summary>Notes further mutations of this step, each in its place by number among those that were noted. Both are in order.</summary>
    private protected void MergeMutations(IEnumerable<(Mutation Mutation, double Weight)> further)
    {
        var noted = new Queue<(Mutation Mutation, double Weight)>(arisen.Zip(NewMutationWeights));
        arisen.Clear();
        NewMutationWeights.Clear();
        foreach ((Mutation mutation, double weight) in further)
        {
            RecordNotedBelow(mutation.Id);
            RecordMutation(mutation, weight);
        }

        RecordNotedBelow(long.MaxValue);

        void RecordNotedBelow(long id)
        {
            for (; noted.TryPeek(out (Mutation Mutation, double Weight) next) && next.Mutation.Id < id; noted.Dequeue())
                RecordMutation(next.Mutation, next.Weight);
        }
    }

    /// <summary>Prepares to call <see cref="RecordMutation"/> and fill <see cref="Ended"/>. Engines that follow mutations override it.</summary>
    private protected virtual void StartRecording() => throw NoGenomes();

    private protected void RequireUsable()
    {
        if (unusable)
            throw new InvalidOperationException("This population was disposed, or its last step failed, so it cannot be stepped or read.");
    }

    private protected void ReleaseAll()
    {
        ReleaseStorage();
        Release(reserved);
    }

    private protected virtual void ReleaseStorage()
    {
    }

    /// <summary>The life cycle of every engine.</summary>
    private void RunStages()
    {
        // A culture that survives its transfer always grows to its size.
        if (Timetable.IsSerial)
            Size = present.Size;
        BeginStep();
        for (int number = 0, count = present.Count; number < count && !IsExtinct; number++)
        {
            Stage stage = present[number];
            switch (stage.Kind)
            {
                case StageKind.Generation:
                    RunGeneration(stage);
                    break;
                case StageKind.UnitOfTime:
                    RunUnitOfTime(stage);
                    break;
                case StageKind.Transfer:
                    RunTransfer(stage, present.Conditions.Dilution!.Value);
                    break;
                case StageKind.Growth:
                    RunGrowth(stage);
                    break;
            }
        }

        EndStep();
    }

    private static InvalidInputException NoGenomes() =>
        new("The class engine follows no single mutations or genomes. Set engine = clones.");
}
