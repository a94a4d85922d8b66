using FitWave.IO;
using FitWave.Models;

namespace FitWave.Tests.IO;

public sealed class GeneticMapFileTests
{
    private const string HapMap = """
        Chromosome,Position(bp),Rate(cM/Mb),Map(cM)
        chr1,1000000,10,5
        chr1,2000000,1.125,15
        chr1,10000000,0,24
        chr2,5000,20,0
        chr2,1005000,0,20
        """;

    [Theory]
    [MemberData(nameof(SavedFiles.Names), MemberType = typeof(SavedFiles))]
    public void EveryOrdinarySavingReadsTheSame(string form)
    {
        GeneticMap map = SavedFiles.Read(SavedFiles.As(form, HapMap), path => DataFile.Read(path).Map!);
        AssertUsual(map);
        Assert.Empty(map.Notes);
    }

    [Theory]
    [InlineData("1 rs1 5 1000000\n1 M 15 2e+06\n1 . 24 10000000\n2 pos4 0 5000\n2 rs5 20 1005000", "")]
    [InlineData("1 1 5 1000000\n1 2 15 2000000\n1 3 24 10000000\n2 4 0 5000\n2 5 20 1005000", "")]
    [InlineData("0 rs0 0 0 A G\n1 rs1 5 1000000 A G\n1 rs2 15 2000000 A G\n1 rs3 24 10000000 A G\n2 rs4 0 5000 A G\n2 rs5 20 1005000 A G", "not placed")]
    [InlineData("pos chr cM\n1e+06 1 5\n2e+06 1 15\n1e+07 1 24\n5000 2 0\n1005000 2 20", "")]
    [InlineData("1000000 1 5\n2000000 1 15\n10000000 1 24\n5000 2 0\n1005000 2 20", "")]
    [InlineData("chr position COMBINED_rate(cM/Mb) Genetic_Map(cM)\n1 1000000 10 5\n1 2000000 1.125 15\n1 10000000 NA 24\n2 5000 20 0\n2 1005000 0 20", "")]
    [InlineData("chr,Position (Mb),Map(C M)\n1,1,5\n1,2,15\n1,10,24\n2,0.005,0\n2,1.005,20", "")]
    [InlineData("chr,pos_kb,morgans\nchr01,1000,0.05\n1,2000,0.15\nChr1,10000,0.24\n2,5,0\n2,1005,0.2\nMT,1,0\nMT,16,0", "'MT' is a mitochondrial")]
    [InlineData("chr,pos,rate (cM/Mb)\n1,1000000,10\n1,2000000,1.125\n1,10000000,7\n2,5000,20\n2,1005000,", "")]
    [InlineData("chr,start,end,cM/Mb\n1,1000000,2000000,10\n1,2000001,10000000,1.125\n2,5000,1005000,20", "")]
    [InlineData("chr,pos,rate_cM_Mb,cM\n1,1000000,10,0\n1,2000000,1.125,0\n1,10000000,0,0\n2,5000,20,0\n2,1005000,0,0", "all zeros or empty, so the rate column")]
    [InlineData("chr,pos,rate_cM_Mb,cM\n1,1000000,0,5\n1,2000000,0,15\n1,10000000,0,24\n2,5000,0,0\n2,1005000,0,20", "all zeros or empty, so the cumulative column")]
    [InlineData("chr,pos,rate_cM_Mb,cM\n1,1000000,3,5\n1,2000000,2,15\n1,10000000,0,24\n2,5000,20,0\n2,1005000,0,20", "chromosome 1, the rate column 'rate_cM_Mb' and the cumulative column 'cM' disagree")]
    [InlineData("chr,pos,rate_cM_Mb,cM\n1,1000000,NA,5\n1,2000000,1.125,15\n1,10000000,0,24\n2,5000,20,0\n2,1005000,0,20", "has gaps, so the cumulative column")]
    [InlineData("chr,pos,cM\n1,10000000,24\n2,5000,0\n1,1000000,5\n1,2000000,15\n2,1005000,20", "were sorted by position")]
    public void OtherFormsReadTheSame(string text, string note)
    {
        GeneticMap map = Read(text);
        AssertUsual(map);
        Assert.Equal(note.Length == 0 ? 0 : 1, map.Notes.Count);
        Assert.Contains(note, string.Concat(map.Notes));
    }

    [Theory]
    [InlineData("chromosome,cM\nI,100\nII,250\nTotal,350", false)]
    [InlineData("chr,cM\nChrL,100\nChrM,250\nmito,3", false)]
    [InlineData("marker,LG,position\na,1,10 cM\nb,1,110 cM\nc,2,0 cM\nd,2,250 cM", false)]
    [InlineData("chr,length_morgans\n1,1\n2,2.5", false)]
    [InlineData("marker,LG,position (cM)\na,1,10\nb,1,110\nc,2,0\nd,2,250", false)]
    [InlineData("seqnames;seqlengths;maplengths;isCircular\nI;200.100;100,000;FALSE\nII;800.200;250,000;FALSE\npX;6.000;2,500;TRUE", true)]
    [InlineData("name,size (Mb),genetic length (cM)\nI,0.2001,100\nII,0.8002,250", true)]
    public void TablesOfLengthsAndLinkageMaps(string text, bool basePairs)
    {
        GeneticMap map = Read(text);
        Assert.Equal([1, 2.5], map.Chromosomes.Select(chromosome => Math.Round(chromosome.Morgans, 12)));
        Assert.Equal(basePairs ? [200100.0, 800200] : [0, 0], map.Chromosomes.Select(chromosome => Math.Round(chromosome.BasePairs, 6)));
    }

    [Theory]
    [InlineData("chr,pos,rate (cM/Mb)\n1,10,1\n1,20,-1\n1,30,0", "line 3: the rate in column 'rate (cM/Mb)' is negative")]
    [InlineData("chr,pos,rate (cM/Mb)\n1,10,1\n1,20,NA\n1,30,0", "line 3: the rate in column 'rate (cM/Mb)' is missing")]
    [InlineData("chr,pos,rate (cM/Mb)\n1,20,1\n1,10,1\n1,30,0", "line 3: the position is lower")]
    [InlineData("chr,pos,rate\n1,10,1\n1,20,1", "the unit of column 'rate' is not clear")]
    [InlineData("pos,cM\n10,0\n20,30\n5,0\n15,20", "line 4: the position is lower than on line 3")]
    [InlineData("chr,pos,cM\n1,10,0\n1,20,30\n1,30,20", "line 4: the map position in column 'cM' is lower")]
    [InlineData("chr,pos,cM\n1,10,0\n1,20,NA", "line 3: the map position at this end")]
    [InlineData("chr,pos,cM\n1,0.5,0\n1,2.5,30", "holds fractions")]
    [InlineData("chr,pos,male_cM,female_cM\n1,1,0,0\n1,2,30,40", "could be in column 'male_cM', 'female_cM'")]
    [InlineData("1 rs1 0 1000\n1 rs2 0 2000", "holds no genetic map")]
    [InlineData("1 rs1 1000\n1 rs2 2000", "there is no header")]
    [InlineData("chromosome,length\nI,100\nII,250", "no column is plainly the map position")]
    [InlineData(",chr,pos\nm1,1,0\nm2,1,12.5", "If column 'pos' holds centimorgans")]
    [InlineData("chromosome,map_length\nI,1.0\nII,2.5", ":morgans=map_length")]
    [InlineData("chromosome,length_cM\nI,100\nI,250", "line 3: chromosome I is listed again")]
    public void FaultsAndAmbiguitiesAreNamed(string text, string message) => Assert.Contains(message, Assert.Throws<InvalidInputException>(() => Read(text)).Message);

    [Fact]
    public void APlinkMapOfAShortRegionSaysThatItMayBeInMorgans() =>
        Assert.Contains("holds Morgans", Read("1 a 0 1000\n1 b 1.2 900000").Notes.Single());

    private static GeneticMap Read(string text) => SavedFiles.Read(SavedFiles.Utf8(text), GeneticMapFile.Read);

    private static void AssertUsual(GeneticMap map)
    {
        Assert.Equal([0.19, 0.2], map.Chromosomes.Select(chromosome => Math.Round(chromosome.Morgans, 12)));
        // A tenth of the 10 Mb ends where the high rate does: mutations fall uniformly in base pairs.
        MapPosition place = map.Locate(0.1);
        Assert.Equal((0, 0.1, 2e6), (place.Chromosome, Math.Round(place.Morgans, 9), Math.Round(place.BasePair!.Value, 3)));
    }
}
