namespace FitWave.Simulation;

// Moving the box within its arrays, and saving and loading it.
internal sealed partial class ClassGrid
{
    public void Save(BinaryWriter writer)
    {
        writer.Write(reference);
        writer.Write(firstRow + Top);
        writer.Write(firstColumn + Left);
        writer.Write(Bottom - Top);
        writer.Write(Right - Left);
        for (int row = Top; row < Bottom; row++)
        {
            writer.WriteAll<double>(Row(Weight, row));
            writer.WriteAll<double>(Row(Carried, row));
        }
    }

    public void Load(StateReader reader)
    {
        Array.Clear(Weight);
        Array.Clear(Carried);
        Top = Bottom = Left = Right = knownBottom = knownRight = 0;
        (reference, firstRow, firstColumn) = (reader.ReadDouble(), reader.ReadInt64(), reader.ReadInt64());
        (int height, int width) = (reader.ReadInt32(), reader.ReadInt32());
        MakeRoom(height, width);
        (Bottom, Right) = (height, width);
        for (int row = 0; row < height; row++)
        {
            reader.ReadAll<double>().CopyTo(Row(Weight, row));
            reader.ReadAll<double>().CopyTo(Row(Carried, row));
        }
    }

    private void Shift(int moreRows, int moreColumns)
    {
        // Half as much again as is needed, so that shifts are rare and growth soon stops.
        (int height, int width) = (Bottom - Top, Right - Left);
        static long Capacity(int have, long needed) => needed + (needed / 8) <= have ? have : needed + (needed / 2);
        long newRows = Capacity(rows, height + moreRows), stride = Capacity(Stride, width + moreColumns + 8L), cells = newRows * stride;
        bool grows = cells > Weight.Length;
        if (grows)
        {
            owner.Reserve((cells - Weight.Length) * BytesPerCell);
            if (cells > Array.MaxLength)
                throw new MemoryLimitException($"The population spans {Format.Number(cells)} fitness classes, more than the class engine can hold. Lower the mutation rates.");
            (NextWeight, NextCarried, logFitness, fitness, lastStageFitness) = (new double[cells], new double[cells], new double[cells], new double[cells], new double[cells]);
        }

        for (int row = Top; row < Bottom; row++)
        {
            Row(Weight, row).CopyTo(NextWeight.AsSpan((row - Top) * (int)stride));
            Row(Carried, row).CopyTo(NextCarried.AsSpan((row - Top) * (int)stride));
            Row(Weight, row).Clear();
            Row(Carried, row).Clear();
        }

        Swap();
        if (grows)
            (NextWeight, NextCarried) = (new double[cells], new double[cells]);
        (firstRow, firstColumn, rows, Stride) = (firstRow + Top, firstColumn + Left, (int)newRows, (int)stride);
        (Top, Bottom, Left, Right, knownBottom, knownRight) = (0, height, 0, width, 0, 0);
    }
}
