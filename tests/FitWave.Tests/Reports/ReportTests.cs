using System.Text.RegularExpressions;
using FitWave.Models;
using FitWave.Numerics;
using FitWave.Reports;

namespace FitWave.Tests.Reports;

public class ReportTests
{
    [Fact]
    public void EveryTextOfAPageStaysText()
    {
        const string Text = "</pre><script>'\"&";
        var figure = new Figure(Text, Text, [new Panel(new Axis(Text), new Axis(Text), [new Line([0, 1], [0, 1]) { Label = Text }]) { Title = Text }]);
        var section = new Section(Text) { Paragraphs = [Text], Figures = [figure], Tables = [new Table(Text, [new Column(Text, ColumnKind.Text)], [[Text]])] };
        string page = new Report(Text, ["run", Text], [section]) { Warnings = [Text], Settings = [(Text, Text)] }.ToHtml();

        Assert.DoesNotContain("<script", page, StringComparison.Ordinal);
        Assert.Equal(18, Regex.Count(page, "&lt;/pre&gt;&lt;script&gt;"));
    }

    [Fact]
    public void ALongTableIsCutShortWithANote()
    {
        var endless = new Table("t", [new Column("i", ColumnKind.Whole)], Enumerable.Range(0, int.MaxValue).Select(i => new object?[] { i }));
        string page = new Report("", [], [new Section("") { Tables = [endless] }]).ToHtml();

        Assert.Equal(HtmlPage.MostRows, Regex.Count(page, "<td"));
        Assert.Contains("its first 500 rows", page, StringComparison.Ordinal);
    }

    [Fact]
    public void TheCommandHasEveryGivenSettingThatMattersAndQuotesItsWords()
    {
        Model model = TestModels.Parse("N=1000 s=0.01 r=0.1 U=1e-5 morgans=1+2.5 weak_selection=true seed=7 threads=2");

        Assert.Equal(
            @"-N 1000 -s 0.01 -r 0.1 -U 1e-5 --morgans 1 2.5 --weak-selection --seed 7 --out 'it'\''s $(x)' ''",
            SettingsText.ShellCommand([.. SettingsText.Flags(model.Values), "--out", "it's $(x)", ""]));
        Assert.Contains(("recombination", "linear"), SettingsText.Listed(model));
    }
}
