namespace FitWave.Reports;

/// <summary>What a figure shows, free of any drawing library.</summary>
/// <remarks>
/// In every label, <c>U_{b}</c> is a subscript and <c>10^{5}</c> a superscript; all else is drawn as it is.
/// Legends lie below the axes and long labels wrap, so neither can hide data or other text.
/// </remarks>
/// <param name="Name">The name of its files, without an extension.</param>
/// <param name="Caption">Plain text, shown under the figure in a report.</param>
/// <param name="Panels">Filled in row by row, and lettered if there are several.</param>
internal sealed record Figure(string Name, string Caption, IReadOnlyList<Panel> Panels)
{
    /// <summary>The figure as SVG, PNG (300 dots an inch) and PDF, each with its file name.</summary>
    public IEnumerable<(string FileName, byte[] Bytes)> Files()
    {
        var scene = FigureLayout.Draw(this);
        yield return (Name + ".svg", System.Text.Encoding.UTF8.GetBytes(SvgRenderer.Document(scene, Caption)));
        yield return (Name + ".png", SkiaRenderer.Png(scene));
        yield return (Name + ".pdf", SkiaRenderer.Pdf(scene));
    }
}

/// <summary>One pair of axes. Later layers are drawn over earlier ones.</summary>
internal sealed record Panel(Axis X, Axis Y, IReadOnlyList<Layer> Layers)
{
    public string? Title { get; init; }

    /// <summary>A small panel in a corner free of data. If no corner is free, it becomes the next panel.</summary>
    public Panel? Inset { get; init; }
}

/// <param name="Label">The quantity and its unit.</param>
internal sealed record Axis(string Label)
{
    /// <summary>Whether the axis is logarithmic. Values that are not positive are then left out.</summary>
    public bool Log { get; init; }

    /// <summary>Whether it counts the generations of a run, so that the model's changes can be marked on it.</summary>
    public bool IsTime { get; init; }

    /// <summary>The lower end; by default just below the data.</summary>
    public double? Minimum { get; init; }

    /// <summary>The upper end; by default just above the data.</summary>
    public double? Maximum { get; init; }

    /// <summary>Names for the positions 0, 1, 2 and so on, where the quantity is not a number.</summary>
    public IReadOnlyList<string>? Categories { get; init; }

    /// <summary>Whether each category must be named. Names that do not fit are then numbered, and go in the legend.</summary>
    public bool NeedsEveryName { get; init; }
}
