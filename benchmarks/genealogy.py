"""Prints tests/reference/genealogy.csv: the shape of the trees that SLiM records under linked selection. Needs tskit.

python genealogy.py PATH_OF_SLIM
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import tskit

MODEL = {"N": 500, "UB": 0.006, "S": 0.04, "R": 0.3, "MORGANS": 0.1, "BURN": 2000, "GENS": 100_000, "EVERY": 100}
POSITIONS = [0.0, 0.5]
BATCHES = 25

with tempfile.TemporaryDirectory() as folder:
    defined = {**MODEL, "OUT": f"'{folder}/all.trees'"}
    flags = [word for name, value in defined.items() for word in ("-d", f"{name}={value}")]
    subprocess.run([sys.argv[1], "-s", "1", *flags, Path(__file__).with_name("genealogy.slim")], check=True, stdout=subprocess.DEVNULL)
    recorded = tskit.load(f"{folder}/all.trees")

print(
    "population_size,beneficial_rate,selection,outcrossing_rate,morgans,genealogy_positions,pairwise_time,pairwise_time_se,tip_length,tip_length_se"
)
for position in POSITIONS:
    tree = recorded.at(position * recorded.sequence_length)
    genomes = [node for node in recorded.samples() if tree.time(node) > 0 and not tree.is_isolated(node)]
    shapes = []
    for time in np.unique(recorded.nodes_time[genomes]):
        sample = [node for node in genomes if tree.time(node) == time]
        ages = np.array([[tree.tmrca(one, other) - time for other in sample if other != one] for one in sample])
        shapes.append([ages.mean(), ages.min(axis=1).sum()])
    batches = np.array([part.mean(axis=0) for part in np.array_split(np.array(shapes), BATCHES)])
    cells = [f"{value:.4g}" for column in batches.T for value in (column.mean(), column.std(ddof=1) / BATCHES**0.5)]
    print(",".join(map(str, [*(MODEL[name] for name in ("N", "UB", "S", "R", "MORGANS")), position, *cells])))
