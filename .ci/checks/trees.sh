#!/usr/bin/env bash
# Gives FitWave's genealogies and genomes to tskit and msprime, which must read them and find the same diversity.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=.ci/python-tools.sh
source "$root/.ci/python-tools.sh"
FITWAVE=$(realpath "${FITWAVE:-$root/src/FitWave.Cli/bin/Release/net10.0/fitwave}")

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# One snapshot, at the end, so that the means over the run are those of the last sample.
simulate() {
  "$FITWAVE" simulate -N 1000 -s 0.03 -U 0.002 --neutral-rate 0.05 --genome-length 1e5 --sample-size 25 --seed 1 --generations 100 \
    --observe genomes diversity genealogy --observe-every 1000 --genealogy-positions 0.8 0.1 0.4 --out "$@" > /dev/null 2>&1
}
simulate linear --burn-in 3000 -r 0.2 --morgans 0.3 0.2
simulate tracts --burn-in 3000 -r 0.3 --recombination tracts --tract-length 5000
simulate transfer --burn-in 3000 -r 0.05 --dilution 8 --engine reference
simulate young --burn-in 0 -r 0.2
"$python_tools/bin/python" "$root/.ci/checks/trees.py" linear tracts transfer young
