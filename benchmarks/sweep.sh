#!/bin/bash
# Time and peak memory of theory-only sweeps on two threads: sweep.sh [POINTS...], each a multiple of 100. Needs GNU time.
set -euo pipefail
fitwave=${FITWAVE:-$(dirname "$0")/../src/FitWave.Cli/bin/Release/net10.0/fitwave}
out=$(mktemp -d)
trap 'rm -rf "$out"' EXIT
[ $# -gt 0 ] || set -- 10000 100000

for points in "$@"; do
    env time -o "$out/time" -f '%e s wall, %U s user, %S s system, %M kB at the peak' \
        "$fitwave" sweep -N 1e7 -s 0.01 --vary r=0.001..1:100:log --vary "U=1e-9..1e-3:$((points / 100)):log" \
        --theory-only --threads 2 --out "$out/$points" >"$out/log" 2>&1 || { cat "$out/log"; exit 1; }
    echo "$(grep 'points completed' "$out/log") $(cat "$out/time")"
done
