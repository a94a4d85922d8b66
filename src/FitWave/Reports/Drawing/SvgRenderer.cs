using System.Globalization;
using System.Text;

namespace FitWave.Reports;

/// <summary>Writes a scene as SVG whose labels are real text, which can be searched and edited.</summary>
internal static class SvgRenderer
{
    /// <summary>The style rule that carries the font. A page with many figures needs it once.</summary>
    public static string FontRule =>
        $"@font-face{{font-family:\"FitWave Sans\";src:url(data:font/ttf;base64,{Convert.ToBase64String(Typesetter.FontFile)})}}";

    public static string Document(Scene scene, string description) =>
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n" + Element(scene, description, $"<style>{FontRule}</style>\n");

    public static string Element(Scene scene, string description, string style = "")
    {
        string width = Number(scene.Width), height = Number(scene.Height);
        var svg = new StringBuilder(
            $"<svg xmlns=\"http://www.w3.org/2000/svg\" role=\"img\" width=\"{width}pt\" height=\"{height}pt\" viewBox=\"0 0 {width} {height}\" " +
            "font-family=\"'FitWave Sans','DejaVu Sans',Verdana,sans-serif\" stroke-linejoin=\"round\" text-rendering=\"geometricPrecision\">\n" +
            $"<desc>{Markup.Escape(description)}</desc>\n{style}<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n");
        foreach (var shape in scene.Shapes)
            Append(svg, shape);
        return svg.Append("</svg>\n").ToString();
    }

    private static void Append(StringBuilder svg, Shape shape)
    {
        switch (shape)
        {
            case Clipped(var box, var shapes):
                // A nested viewport clips without an id, which would have to be unique in the page.
                string[] at = [Number(box.Left), Number(box.Top), Number(box.Width), Number(box.Height)];
                svg.Append("<svg").Attribute("x", at[0]).Attribute("y", at[1]).Attribute("width", at[2]).Attribute("height", at[3])
                    .Attribute("viewBox", string.Join(' ', at)).Append(">\n");
                foreach (var inner in shapes)
                    Append(svg, inner);
                svg.Append("</svg>\n");
                break;
            case Trace trace:
                AppendTrace(svg, trace);
                break;
            case Lettering text:
                AppendText(svg, text);
                break;
        }
    }

    private static void AppendTrace(StringBuilder svg, Trace trace)
    {
        svg.Append("<path d=\"");
        foreach (var part in trace.Parts)
            svg.Append('M').AppendJoin(' ', part.Select(spot => Number(spot.X) + "," + Number(spot.Y))).Append(trace.Fill is null ? "" : "Z");
        svg.Append('"').Paint("fill", trace.Fill);
        if (trace.Stroke is not null)
            svg.Paint("stroke", trace.Stroke).Attribute("stroke-width", Number(trace.Width));
        if (trace.Dash is var (on, off))
            svg.Attribute("stroke-dasharray", Number(on) + " " + Number(off));
        svg.Append(trace.Crisp ? " shape-rendering=\"crispEdges\"/>\n" : "/>\n");
    }

    private static void AppendText(StringBuilder svg, Lettering text)
    {
        svg.Append("<text")
            .Attribute("transform", $"translate({Number(text.At.X)} {Number(text.At.Y)}){(text.Upright ? " rotate(-90)" : "")}")
            .Attribute("text-anchor", text.Anchor switch { 0 => "start", 1 => "end", _ => "middle" })
            .Append(text.Bold ? " font-weight=\"bold\">" : ">");
        double last = 0;
        foreach (var (piece, size, drop) in Typesetter.Pieces(text.Text, text.Size))
        {
            svg.Append("<tspan").Attribute("font-size", Number(size));
            if (drop != last)
                svg.Attribute("dy", Number(drop - last));
            svg.Append('>').Append(Markup.Escape(piece)).Append("</tspan>");
            last = drop;
        }
        svg.Append("</text>\n");
    }

    private static StringBuilder Paint(this StringBuilder svg, string name, Colour? paint)
    {
        if (paint is not { } colour)
            return svg.Attribute(name, "none");
        svg.Attribute(name, "#" + colour.Rgb.ToString("x6", CultureInfo.InvariantCulture));
        return colour.Opacity < 1 ? svg.Attribute(name + "-opacity", Number(colour.Opacity)) : svg;
    }

    private static StringBuilder Attribute(this StringBuilder svg, string name, string value) =>
        svg.Append(' ').Append(name).Append("=\"").Append(value).Append('"');

    private static string Number(double value) => Math.Round(value, 2).ToString(CultureInfo.InvariantCulture);
}
