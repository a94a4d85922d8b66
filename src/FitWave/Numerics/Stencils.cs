namespace FitWave.Numerics;

/// <summary>Weights of polynomial interpolation and differentiation on a grid of unit step.</summary>
internal static class Stencils
{
    /// <summary>
    /// Weights that give the <paramref name="order"/>-th derivative (0 to 2) at <paramref name="at"/>
    /// from values at the nodes <paramref name="first"/> to <paramref name="last"/>.
    /// </summary>
    public static double[] Weights(int first, int last, double at, int order)
    {
        var weights = new double[last - first + 1];
        for (int node = first; node <= last; node++)
        {
            // The node's Lagrange polynomial, as a Taylor series about the point of evaluation.
            double value = 1, slope = 0, halfCurvature = 0, scale = 1;
            for (int other = first; other <= last; other++)
            {
                if (other == node)
                    continue;
                double distance = at - other;
                halfCurvature = halfCurvature * distance + slope;
                slope = slope * distance + value;
                value *= distance;
                scale *= node - other;
            }

            weights[node - first] = (order == 0 ? value : order == 1 ? slope : 2 * halfCurvature) / scale;
        }

        return weights;
    }

    /// <summary>The polynomial through the ten values nearest to a fractional index.</summary>
    public static double Interpolate(ReadOnlySpan<double> values, double index)
    {
        // Barycentric weights of ten equidistant nodes: binomial coefficients of alternating sign.
        ReadOnlySpan<double> barycentric = [1, -9, 36, -84, 126, -126, 84, -36, 9, -1];
        int first = Math.Clamp((int)index - 4, 0, values.Length - barycentric.Length);
        double sum = 0, total = 0;
        for (int k = 0; k < barycentric.Length; k++)
        {
            double distance = index - (first + k);
            if (Math.Abs(distance) < 1e-14)
                return values[first + k];
            double weight = barycentric[k] / distance;
            sum += weight * values[first + k];
            total += weight;
        }

        return sum / total;
    }

    /// <summary>
    /// The stencil applied to differences from <paramref name="centre"/>, which loses no digits
    /// when the values are large and nearly equal.
    /// </summary>
    public static double ApplyToDifferences(ReadOnlySpan<double> weights, ReadOnlySpan<double> values, double centre)
    {
        values = values[..weights.Length];
        double sum = 0;
        for (int k = 0; k < weights.Length; k++)
            sum += weights[k] * (values[k] - centre);
        return sum;
    }
}
