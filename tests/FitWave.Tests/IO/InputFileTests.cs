using System.IO.Compression;
using System.Text;
using FitWave.IO;

namespace FitWave.Tests.IO;

public sealed class InputFileTests
{
    private const string Table = "pop,gen,log_fitness\na,0,0\na,10,0.25\n";

    [Fact]
    public void ALargeFileIsRefusedUnread()
    {
        using var folder = new TempFolder();
        using (FileStream file = File.Create(folder["large.csv"]))
            file.SetLength(InputLimits.TableBytes + 1);
        AssertRefusedInLittleMemory(folder["large.csv"], "is more than 256 MiB");
    }

    [Fact]
    public void ASmallGzipFileThatExpandsIsRefused()
    {
        byte[] block = SavedFiles.Gzip(SavedFiles.Utf8(new string('\n', 1 << 20)));
        using var folder = new TempFolder();
        File.WriteAllBytes(folder["small.gz"], [.. Enumerable.Repeat(block, 257).SelectMany(bytes => bytes)]);
        AssertRefusedInLittleMemory(folder["small.gz"], "unpacks to more than 256 MiB");
    }

    [Fact]
    public void ASmallWorkbookThatExpandsIsRefused()
    {
        using var folder = new TempFolder();
        using (ZipArchive zip = ZipFile.Open(folder["small.xlsx"], ZipArchiveMode.Create))
        {
            using Stream entry = zip.CreateEntry("xl/sharedStrings.xml", CompressionLevel.Fastest).Open();
            var block = new byte[1 << 20];
            for (int i = 0; i < 257; i++)
                entry.Write(block);
        }

        AssertRefusedInLittleMemory(folder["small.xlsx"], "unpacks to more than 256 MiB");
    }

    [Fact]
    public void AGzipFileIsNeverReadInPart()
    {
        byte[] whole = SavedFiles.Gzip(SavedFiles.Utf8(Table));
        for (int length = 2; length < whole.Length; length++)
        {
            Assert.Contains("cut short", Refusal(whole[..length]));
            Assert.Contains("cut short", Refusal([.. whole, .. whole[..length]]));
        }
    }

    [Theory]
    [InlineData("Peña", "Peña")]
    [InlineData("Ara–1", "Ara-1")]
    [InlineData("µ1", "µ1")]
    [InlineData("Zoë O’Neil", "Zoë O'Neil")]
    public void OneLabelInWindows1252IsReadRightly(string label, string expected)
    {
        byte[] bytes = CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetBytes(Table.Replace("\na,", $"\n{label},"));
        Assert.Equal([expected], SavedFiles.Read(bytes, path => FitnessTable.Read(path)).Populations);
    }

    [Fact]
    public void ACellOfSeveralLinesIsOneCell()
    {
        const string Text = "pop,gen,log_fitness,note\na,0,0,\"thawed, then\nplated 2 times\"\na,10,0.25,\n";
        Assert.Equal([0, 0.25], SavedFiles.Read(SavedFiles.Utf8(Text), path => FitnessTable.Read(path)).MeanLogFitness!);
        Assert.Contains("line 5: 'x'", Refusal(SavedFiles.Utf8(Text + "a,20,x,")));
    }

    [Fact]
    public void WhatIsNoTableIsNamed()
    {
        Assert.Contains("not text", Refusal([.. "PAR1\x15"u8, 0, 1]));
        Assert.Contains("save the table as CSV or xlsx", Refusal([0xD0, 0xCF, 0x11, 0xE0, 0xA1, 0xB1, 0x1A, 0xE1, 0, 0x3E, 0, 3]));
        Assert.Contains("line of more than 1 MiB", Refusal(SavedFiles.Utf8(new string('1', 2 << 20))));
        Assert.Contains("16384 columns", Refusal(SavedFiles.Utf8("generation" + string.Concat(Enumerable.Repeat(",a", 20_000)) + "\n0,1")));
        Assert.Contains("damaged or cut short", Refusal(SavedFiles.As("xlsx", Table)[..^40]));
        Assert.Contains("no such file", Assert.Throws<InvalidInputException>(() => DataFile.Read("absent.csv")).Message);
        Assert.Contains("is a folder", Assert.Throws<InvalidInputException>(() => DataFile.Read(".")).Message);
    }

    [Fact]
    public void OneOfSeveralSheetsMustBeChosen()
    {
        byte[] book = SavedFiles.Xlsx(("Sex", SavedFiles.Cells(Table)), ("No sex", SavedFiles.Cells(Table.Replace("0.25", "0.125"))));
        Assert.Contains(":sheet=No sex", Refusal(book));
        Assert.Equal([0, 0.125], SavedFiles.Read(book, path => FitnessTable.Read(path, new() { Sheet = "no sex" })).MeanLogFitness!);
    }

    [Fact]
    public void AMergedLabelBelongsToEachOfItsRows()
    {
        string sheet = SavedFiles.SheetData(SavedFiles.Cells(Table.Replace("a,10", ",10"))) + "<mergeCells><mergeCell ref=\"A2:A3\"/></mergeCells>";
        Assert.Equal([new("a", 0, 0), new("a", 10, 0.25)], SavedFiles.Read(SavedFiles.Xlsx([("Data", sheet)]), path => FitnessTable.Read(path)).Measurements);
    }

    [Fact]
    public void AStrayFarCellIsRefusedUnvisited() => Assert.Contains("100 million cells", Refusal(
        SavedFiles.Xlsx([("Data", "<sheetData><row r=\"1048576\"><c r=\"XFD1048576\"><v>1</v></c></row></sheetData>")])));

    private static string Refusal(byte[] content) => Assert.Throws<InvalidInputException>(() => SavedFiles.Read(content, path => DataFile.Read(path))).Message;

    private static void AssertRefusedInLittleMemory(string path, string message)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Contains(message, Assert.Throws<InvalidInputException>(() => DataFile.Read(path)).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2 << 20);
    }
}
