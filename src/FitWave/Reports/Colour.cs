namespace FitWave.Reports;

/// <summary>A colour as 0xRRGGBB, and its opacity from 0 to 1.</summary>
internal readonly record struct Colour(int Rgb, double Opacity = 1)
{
    public static readonly Colour Black = new(0x000000);
    public static readonly Colour Grey = new(0x777777);
    public static readonly Colour White = new(0xFFFFFF);

    // Okabe and Ito's palette for colour-blind readers, with black for its yellow, which is faint on white.
    private static readonly int[] Palette = [0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x000000];

    // Evenly spaced samples of viridis (van der Walt and Smith, CC0), whose lightness rises steadily.
    private static readonly int[] Viridis =
        [0x440154, 0x472D7B, 0x3B528B, 0x2C728E, 0x21918C, 0x28AE80, 0x5EC962, 0xADDC30, 0xFDE725];

    public static Colour OfSeries(int series) => new(Palette[series % Palette.Length]);

    /// <summary>The colour at a fraction, from 0 to 1, of the way from dark to light.</summary>
    public static Colour OnRamp(double fraction)
    {
        double position = Math.Clamp(fraction, 0, 1) * (Viridis.Length - 1);
        int below = Math.Min((int)position, Viridis.Length - 2);
        return new(Channel(16) | Channel(8) | Channel(0));

        int Channel(int shift) => (int)Math.Round(
            double.Lerp((Viridis[below] >> shift) & 0xFF, (Viridis[below + 1] >> shift) & 0xFF, position - below)) << shift;
    }

    public Colour Faded(double opacity) => this with { Opacity = Opacity * opacity };
}
