"""Times 1,000 predictions with the paper's equation from Python, beside the same calls made in C#.

Run it in the checkout's top folder, with the package installed. An argument names the built benchmark program, to save building it.
"""

import subprocess
import sys
import time
import warnings

import fitwave

CALLS = 1000


def from_python() -> float:
    started = time.perf_counter()
    for call in range(CALLS):
        fitwave.predict(N=1e6, s=0.01, U=1e-5, r=0.1 + 0.9 * call / CALLS, theory="gaussian_wave")
    return time.perf_counter() - started


def from_csharp() -> float:
    program = sys.argv[1:] or ["dotnet", "run", "--project", "benchmarks/FitWave.Benchmarks", "-c", "Release", "--"]
    return float(subprocess.run([*program, "calls"], check=True, stdout=subprocess.PIPE).stdout)


warnings.simplefilter("ignore", fitwave.FitWaveWarning)
library = from_csharp()
python = from_python()
allowed = 1.5 * library + 0.002 * CALLS
print(f"C#: {library:.2f} s. Python, with the worker's start: {python:.2f} s. Allowed: {allowed:.2f} s.")
sys.exit(python > allowed)
