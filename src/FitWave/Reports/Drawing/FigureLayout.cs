namespace FitWave.Reports;

/// <summary>Arranges a figure's panels in rows, each with its title above and its legend below.</summary>
internal static class FigureLayout
{
    private const int MostColumns = 2;
    private const double TextSize = 9, LegendSize = 8, InsetSize = 6.8, Margin = 8, KeyWidth = 17;
    private const double TitleHeight = Typesetter.Leading * TextSize, LegendHeight = 1.45 * LegendSize;

    public static Scene Draw(Figure figure)
    {
        var panels = figure.Panels.ToList();
        while (true)
        {
            var (scene, crowded) = Arrange(panels, Math.Clamp(panels.Count, 1, MostColumns));
            if (scene is not null)
                return scene;
            panels.Insert(crowded + 1, panels[crowded].Inset!);
            panels[crowded] = panels[crowded] with { Inset = null };
        }
    }

    /// <returns>The scene, or else the first panel that has no room for its inset.</returns>
    private static (Scene? Scene, int Crowded) Arrange(List<Panel> panels, int columns)
    {
        var (width, height) = columns == 1 ? (400.0, 240.0) : (290.0, 185.0);
        var shapes = new List<Shape>();
        double top = Margin;
        foreach (var row in panels.Select(panel => WithEveryName(panel, width, height)).Index().Chunk(columns))
        {
            var titles = row.Select(entry => Typesetter.Wrap(entry.Item.Title ?? "", TextSize, width - 30)).ToList();
            double axesTop = top + 6 + TitleHeight * Math.Max(titles.Max(lines => lines.Count), panels.Count > 1 ? 1 : 0), bottom = 0;
            foreach (var (index, panel) in row)
            {
                double left = Margin + index % columns * (width + Margin);
                if (panels.Count > 1)
                    shapes.Add(new Lettering(((char)('A' + index % 26)).ToString(), new(left, top + TextSize), 11) { Bold = true });
                shapes.AddRange(titles[index % columns].Select(
                    (line, i) => new Lettering(line, new(left + 15 + width / 2, top + TextSize + i * TitleHeight), TextSize, 0.5)));

                var layout = new PanelLayout(panel, left, axesTop, width, height, TextSize);
                shapes.AddRange(layout.Shapes());
                if (panel.Inset is { } inset)
                {
                    if (PlaceInset(inset, layout) is not { } placed)
                        return (null, index);
                    shapes.AddRange(placed.Shapes());
                }
                bottom = Math.Max(bottom, AddLegend(shapes, panel, left + 14, layout.Bottom + 3, width - 14));
            }
            top = bottom + (1.5 * Margin);
        }
        return (new(Margin + columns * (width + Margin), top, shapes), -1);
    }

    /// <summary>The panel, with numbers and their key in place of the names that its axes would cut short or leave out.</summary>
    private static Panel WithEveryName(Panel panel, double width, double height)
    {
        List<Layer> key = [];
        Axis Numbered(Axis axis, Func<IReadOnlyList<string>, bool> fit)
        {
            if (axis is not { NeedsEveryName: true, Categories: { } names }
                || (names.All(name => name.Length <= Ticks.LongestName) && fit(names)))
                return axis;
            string[] numbers = [.. names.Select((_, i) => "#" + Format.Exact(i + 1))];
            key.AddRange(numbers.Zip(names, (number, name) => new Line([], []) { Label = $"{number}: {name}", Colour = Colour.White }));
            return axis with { Categories = numbers };
        }

        Axis y = Numbered(panel.Y, _ => true);
        Axis x = Numbered(panel.X, _ => new PanelLayout(panel with { Y = y }, 0, 0, width, height, TextSize).LabelsEveryTick);
        return panel with { X = x, Y = y, Layers = [.. panel.Layers, .. key] };
    }

    private static PanelLayout? PlaceInset(Panel inset, PanelLayout host)
    {
        var room = host.Box.Grown(-6);
        for (double share = 0.5; share > 0.33; share -= 0.04)
        {
            double width = share * host.Box.Width, height = share * host.Box.Height - 22;
            double whole = new PanelLayout(inset, 0, 0, width, height, InsetSize).Bottom;
            foreach (var corner in new Box(room.Left, room.Top, room.Right - width, room.Bottom - whole).Corners)
            {
                var box = new Box(corner.X, corner.Y, corner.X + width, corner.Y + whole).Grown(3);
                if (!host.Data.Any(trace => Touches(trace, box)))
                    return new(inset, corner.X, corner.Y, width, height, InsetSize);
            }
        }
        return null;
    }

    private static bool Touches(Trace trace, Box box) => trace.Parts.Any(part => trace.Fill is not null
        ? box.Overlaps(new(part.Min(spot => spot.X), part.Min(spot => spot.Y), part.Max(spot => spot.X), part.Max(spot => spot.Y)))
        : part.Zip(part.Skip(1)).Any(segment => Enumerable.Range(0, 65).Any(i => box.Contains(
            new(double.Lerp(segment.First.X, segment.Second.X, i / 64.0), double.Lerp(segment.First.Y, segment.Second.Y, i / 64.0))))));

    /// <summary>Sets the entries in as many equal columns as fit, and returns where they end.</summary>
    private static double AddLegend(List<Shape> shapes, Panel panel, double left, double top, double width)
    {
        const double Indent = KeyWidth + 3, Gap = 11;
        var entries = panel.Layers.Concat(panel.Inset?.Layers ?? []).Where(layer => !string.IsNullOrWhiteSpace(layer.Label))
            .GroupBy(layer => layer.Label!)
            .Select(group => (Layers: group, Lines: Typesetter.Wrap(group.Key, LegendSize, width - Indent))).ToList();
        if (entries.Count == 0)
            return top;
        double pitch = Indent + Gap + entries.SelectMany(entry => entry.Lines).Select(line => Typesetter.Width(line, LegendSize)).DefaultIfEmpty().Max();
        int columns = Math.Clamp((int)((width + Gap) / pitch), 1, entries.Count);
        left += Math.Max(0, (width + Gap - columns * pitch) / 2);
        double bottom = top;
        foreach (var column in entries.Chunk((entries.Count + columns - 1) / columns))
        {
            double y = top;
            foreach (var (layers, lines) in column)
            {
                var key = new Box(left, y + 2, left + KeyWidth, y + 2 + LegendSize);
                shapes.AddRange(layers.DistinctBy(layer => layer.GetType()).SelectMany(layer => LayerPainter.Key(layer, key)));
                shapes.AddRange(lines.Select((line, i) => new Lettering(line, new(left + Indent, y + 9 + i * LegendHeight), LegendSize)));
                y += lines.Count * LegendHeight;
            }
            (left, bottom) = (left + pitch, Math.Max(bottom, y));
        }
        return bottom;
    }
}
