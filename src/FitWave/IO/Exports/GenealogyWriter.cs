using FitWave.Models;
using FitWave.Simulation;
using static System.FormattableString;

namespace FitWave.IO;

/// <summary>Writes the trees of one sample, a tree for each of the model's genealogy positions.</summary>
internal static class GenealogyWriter
{
    /// <summary>
    /// Newick, a line for each tree, with lengths in generations and leaves named as in the VCF file.
    /// Lineages that have not coalesced are joined where the record starts.
    /// </summary>
    public static void WriteNewick(IReadOnlyList<GeneTree> trees, TextWriter writer)
    {
        foreach (GeneTree tree in trees)
        {
            ILookup<int, int> children = Enumerable.Range(0, tree.Parents.Length).ToLookup(node => tree.Parents[node]);
            int[] roots = [.. children[GeneTree.NoParent]];

            // A stack of text to write and of nodes to open, since a tree can be too deep for recursion.
            Stack<(string Text, int? Node)> rest = new([(";\n", null)]);
            PushChildren(rest, tree, [.. roots.SelectMany(root => children[root])]);
            while (rest.TryPop(out (string Text, int? Node) next))
            {
                writer.Write(next.Text);
                if (next.Node < tree.Leaves)
                    writer.Write(Invariant($"i{next.Node + 1}"));
                else if (next.Node is int inner)
                    PushChildren(rest, tree, [.. children[inner]]);
            }
        }
    }

    /// <summary>
    /// The table of nodes that <c>tskit.load_text</c> reads. The sampled individuals come first, and then each tree's own nodes.
    /// </summary>
    public static void WriteNodes(IReadOnlyList<GeneTree> trees, TextWriter writer)
    {
        writer.Write("is_sample\ttime\n");
        for (int leaf = 0; leaf < trees[0].Leaves; leaf++)
            writer.Write("1\t0\n");
        foreach (double age in trees.SelectMany(tree => tree.Ages.Skip(tree.Leaves)))
            writer.Write($"0\t{Format.Exact(age)}\n");
    }

    /// <summary>
    /// The table of edges that <c>tskit.load_text</c> reads. Each tree stands for the base pairs that are nearest to its position.
    /// </summary>
    public static void WriteEdges(IReadOnlyList<GeneTree> trees, Model model, TextWriter writer)
    {
        writer.Write("left\tright\tparent\tchild\n");
        double length = Coordinates.Of(model).Total;
        IReadOnlyList<double> positions = model.GenealogyPositions;
        int offset = 0;
        foreach ((GeneTree tree, double position) in trees.Zip(positions))
        {
            double left = positions.Where(other => other < position).Select(other => (other + position) / 2).DefaultIfEmpty(0).Max();
            double right = positions.Where(other => other > position).Select(other => (other + position) / 2).DefaultIfEmpty(1).Min();
            string span = $"{Format.Exact(left * length)}\t{Format.Exact(right * length)}";
            foreach ((int child, int parent) in tree.Parents.Index().Where(edge => edge.Item != GeneTree.NoParent))
                writer.Write(Invariant($"{span}\t{parent + offset}\t{(child < tree.Leaves ? child : child + offset)}\n"));
            offset += tree.Parents.Length - tree.Leaves;
        }
    }

    private static void PushChildren(Stack<(string Text, int? Node)> rest, GeneTree tree, int[] children)
    {
        rest.Push((")", null));
        for (int i = children.Length - 1; i >= 0; i--)
        {
            int child = children[i];
            rest.Push((":" + Format.Exact(tree.Ages[tree.Parents[child]] - tree.Ages[child]), null));
            rest.Push((i == 0 ? "(" : ",", child));
        }
    }
}
