"""Compares what tskit and msprime find in the folders that trees.sh has written with what FitWave reports."""

import json
import re
import sys
from pathlib import Path

import msprime
import numpy as np
import pandas as pd
import tskit

LENGTH = 100_000


def check_genealogy(folder):
    with (folder / "nodes.txt").open() as nodes, (folder / "edges.txt").open() as edges:
        trees = tskit.load_text(nodes, edges)
    assert (trees.sequence_length, trees.num_samples, trees.num_trees) == (LENGTH, 25, 3)
    warned = any("has not coalesced" in warning for warning in json.loads((folder / "result.json").read_text())["warnings"])
    assert warned == any(tree.num_roots > 1 for tree in trees.trees()) == (folder.name == "young")

    windows = trees.breakpoints(as_array=True)
    times = trees.diversity(mode="branch", windows=windows) / 2
    newick = (folder / "genealogy.nwk").read_text().splitlines()
    for row, text in zip(pd.read_csv(folder / "coalescence.csv").itertuples(), newick, strict=True):
        tree = trees.at(row.position * LENGTH)
        assert np.isclose(times[tree.index], row.pairwise_coalescence_time, rtol=1e-10)
        assert np.isclose(sum(map(float, re.findall(r":([^,)]+)", text))), tree.total_branch_length, rtol=1e-10)

    expected = 1e-4 * sum(tree.span * tree.total_branch_length for tree in trees.trees())
    mutated = msprime.sim_mutations(trees, rate=1e-4, random_seed=1)
    assert abs(mutated.num_mutations - expected) < 5 * expected**0.5


def check_diversity(folder):
    """Hangs the sampled genomes on a star, with a mutation for each allele that one carries."""
    genomes = pd.read_csv(folder / "genomes.csv")
    sites = pd.read_csv(folder / "sites.csv", float_precision="round_trip")
    tables = tskit.Tree.generate_star(genomes.individual.nunique(), span=LENGTH).tree_sequence.dump_tables()
    for site in sites.itertuples():
        number = tables.sites.add_row(site.position * LENGTH, "A")
        for individual in genomes.individual[genomes.mutation == site.mutation]:
            tables.mutations.add_row(number, individual, derived_state="T")
    sample = tables.tree_sequence()

    last = pd.read_csv(folder / "diversity.csv", float_precision="round_trip").iloc[-1]
    assert last.segregating_sites == sample.segregating_sites(span_normalise=False) > 20
    assert np.isclose(last.pairwise_differences, sample.diversity(span_normalise=False), rtol=1e-12)
    assert np.isclose(last.diversity_per_site, sample.diversity(), rtol=1e-12, atol=0)
    assert np.isclose(last.tajimas_d, sample.Tajimas_D(), rtol=1e-10)


for name in sys.argv[1:]:
    check_genealogy(Path(name))
    check_diversity(Path(name))
print(f"ok: tskit and msprime agree with FitWave on {len(sys.argv) - 1} runs")
