"""The installed package, as a user calls it."""

import inspect
import json
import pickle
import re
import subprocess
import sys
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_args

import pandas as pd
import pytest

import fitwave

MODEL = {"population_size": 1e3, "selection": 0.03, "beneficial_rate": 1e-3, "outcrossing_rate": 0.1}
SHORT = {**MODEL, "generations": 400, "seed": 5}
pytestmark = pytest.mark.filterwarnings("ignore::fitwave.FitWaveWarning")


def command(*words):
    return subprocess.run([Path(sys.executable).with_name("fitwave"), *map(str, words)], capture_output=True, text=True)


def as_flags(settings):
    return [word for key, value in settings.items() for word in ("--" + key.replace("_", "-"), value)]


def test_the_main_job_equals_the_commands(tmp_path):
    printed = json.loads(command("run", *as_flags(SHORT), "--json", "--out", tmp_path).stdout)
    result = fitwave.run(**SHORT)
    for document in (printed, result):
        del document["simulation"]["performance"]
    assert result == printed
    assert result.simulation.v == printed["simulation"]["v"]
    pd.testing.assert_frame_equal(result.tables["trajectory"], pd.read_csv(tmp_path / "trajectory.csv", float_precision="round_trip"))
    assert "Simulation / theory" in str(result) and "report.html" not in str(result)
    name, figure = next(iter(result.images.items()))
    assert figure == (tmp_path / f"{name}.png").read_bytes()


def test_every_command_and_setting_has_its_documented_place():
    catalogue = json.loads(command("worker", "--describe").stdout)["commands"]
    assert [entry["name"] for entry in catalogue if not hasattr(fitwave, entry["name"])] == ["completion"]
    settings = fitwave.predict(**MODEL).provenance.settings
    assert set(settings) <= set(inspect.signature(fitwave.run).parameters)
    assert "Number of individuals, N" in fitwave.run.__doc__


def test_values_of_every_kind_arrive(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    fitwave.init("-é model.toml", N=500, weak_selection=True)
    given = fitwave.predict(
        Path("-é model.toml"), r=1, morgans=pd.Series([1, 2.5]), weak_selection=False, max_memory="1G"
    ).provenance.settings
    assert (given.population_size, given.outcrossing_rate, given.morgans, given.weak_selection) == (500, 1, [1, 2.5], False)
    assert [point.x for point in fitwave.establish(sigma=0.01, s=0.002, r=0.02, at=[-0.01, 0.02]).profile] == [-0.01, 0.02]


def test_a_sweep_takes_a_mapping_and_can_be_read_again(tmp_path):
    result = fitwave.sweep(**MODEL, vary={"outcrossing_rate": [0.1, 0.5], "s": "0.01..0.02:3"}, theory_only=True, out=tmp_path)
    assert len(result.tables["results"]) == result.completed == 6
    (tmp_path / "mine.csv").write_text("a\n1\n")
    assert list(fitwave.resume(tmp_path).tables) == list(result.tables)


def test_a_data_frame_serves_as_a_file():
    data = pd.DataFrame({"population": ["NA-1", "=b"] * 2, "generation": [0, 0, 100, 100], "log_fitness": [0, 0, 0.1, 0.3]})
    result = fitwave.inspect(data.set_index("population"))
    assert result.mean_log_fitness == pytest.approx([0, 0.2])
    assert any(set(table.get("population", [])) == {"NA-1", "=b"} for table in result.tables.values())


def test_labels_stay_text_and_a_filter_takes_several_values():
    data = pd.DataFrame({"population": ["1.1", "1.10", "01"] * 2, "generation": [0] * 3 + [100] * 3, "log_fitness": [0] * 3 + [0.1] * 3})
    table = fitwave.inspect(data.assign(env=["A", "B", "C"] * 2), where={"env": ["A", "B"]}).tables["measurements"]
    assert set(table.population) == {"1.1", "1.10"}


def test_a_model_file_never_names_a_temporary_map(tmp_path):
    with pytest.raises(fitwave.InvalidInputError, match="Save the DataFrame"):
        fitwave.init(tmp_path / "model.toml", genetic_map=pd.DataFrame({"chromosome": ["I"], "cM": [100]}))


def test_a_table_of_sites_can_be_a_data_frame():
    sites = pd.DataFrame({"effect_warm": [0.25], "effect_cold": [-0.5], "frequency": [1.0]})
    changes = [{"at": 2, "environment": "cold"}]
    result = fitwave.simulate(population_size=50, outcrossing_rate=0, site_table=sites, environment="warm", changes=changes, generations=5)
    assert result.gain == pytest.approx(-0.75)


@pytest.fixture(scope="module")
def measured():
    courses = fitwave.simulate(N=2000, s=0.05, U=1e-3, r=0, burn_in=0, generations=200, replicates=6, seed=1).tables["trajectory"]
    data = courses[courses.generation % 50 == 0].rename(columns={"replicate": "population", "mean_log_fitness": "log_fitness"})
    return data[["population", "generation", "log_fitness"]]


def test_a_fit_takes_a_data_frame(measured):
    low, high = fitwave.fit(measured, N=2000, r=0, seed=1).selection_interval
    assert low < 0.05 < high


@pytest.mark.parametrize("searched", [{"N": (1500, 2500)}, {"population_size": "1500..2500"}, "N=1500..2500"])
def test_a_fit_takes_its_unknowns_and_their_ranges(measured, searched):
    result = fitwave.fit(measured, s=0.05, U=1e-3, r=0, fit=["N"], range=searched, simulations=100, seed=1)
    assert result.fitted == ["population_size"]
    low, high = result.population_size_interval
    assert 1500 <= low < high <= 2500
    assert Mapping[str, Any] in get_args(inspect.signature(fitwave.fit).parameters["range"].annotation)


def test_a_genealogy_is_a_tree_sequence():
    result = fitwave.simulate(**SHORT, observe="genealogy", genealogy_positions=[0.2, 0.8], sample_size=7, replicates=2)
    trees = result.tree_sequence(replicate=1)
    assert (trees.num_samples, trees.num_trees, trees.time_units) == (7, 2, "generations")
    with pytest.raises(fitwave.FitWaveError, match="no genealogy"):
        fitwave.simulate(**SHORT).tree_sequence()


@pytest.mark.parametrize(
    ("changes", "error"),
    [({"selection": -1}, fitwave.InvalidInputError), ({"diminishing_returns": 3}, fitwave.CannotComputeError)],
)
def test_an_error_has_the_commands_message(changes, error):
    with pytest.raises(error) as raised:
        fitwave.predict(**{**MODEL, **changes})
    printed = command("predict", *as_flags({**MODEL, **changes})).stderr
    assert f"error: {raised.value}\n" == printed.replace("(-s)", "(s)")


def test_warnings_are_pythons_and_point_at_the_caller():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = fitwave.simulate(**{**SHORT, "generations": 20})
    assert [str(warning.message) for warning in caught] == result.warnings != []
    assert {(warning.category.__base__, warning.filename) for warning in caught} == {(fitwave.FitWaveWarning, __file__)}


def test_a_warning_is_filtered_by_its_code():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        warnings.simplefilter("error", fitwave.FitWaveWarning.of("short_burn_in"))
        with pytest.raises(fitwave.FitWaveWarning) as raised:
            fitwave.simulate(N=500, s=0.02, U=1e-3, r=0.2, burn_in=5, generations=50, seed=1)
        result = fitwave.predict(N=1e6, s=0.01, U=1e-6, r=1, dilution=100)
    copy = pickle.loads(pickle.dumps(raised.value))
    assert (copy.code, copy.settings, str(copy)) == ("short_burn_in", ("burn_in",), str(raised.value))
    assert [(notice.code, notice.kind, notice.text) for notice in result.notices] == [("equivalent_size", "note", *result.notes)]


def test_messages_name_keywords_and_leave_the_users_text_alone(tmp_path):
    table = tmp_path / "--where.csv"
    table.write_text("population,generation,fitness\na,0,1\na,100,1.1\n")
    with pytest.raises(fitwave.InvalidInputError, match=r"--where\.csv: `fitness_column` names the column '--noise'"):
        fitwave.inspect(table, fitness_column="--noise")
    with pytest.raises(fitwave.CannotComputeError, match=r"Use fitwave\.run\(\.\.\.\), which"):
        fitwave.predict(N=1000, s=0.01, L=10, r=1)
    with pytest.raises(fitwave.InvalidInputError, match=r"^`noise` is x, .* See help"):
        fitwave.fit(table, noise="x")
    assert not [name for name in ("run", "fit", "invade", "compare") if re.search("--[a-z]", getattr(fitwave, name).__doc__)]


def test_a_prediction_gets_its_tables_late_but_never_another_models(tmp_path):
    path = tmp_path / "model.toml"
    fitwave.init(path, **MODEL)
    first, second = pickle.loads(pickle.dumps(fitwave.predict(path))), fitwave.predict(path)
    assert "approximations" in first.tables
    assert "<img" in first._repr_html_()
    fitwave.init(path, N=5000, overwrite=True)
    with pytest.raises(fitwave.FitWaveError, match="has changed"):
        _ = second.tables


def test_an_unfinished_sweep_never_shows_the_tables_that_it_will_overwrite(tmp_path):
    words = ["sweep", "-N", 1e4, "-s", 0.05, "-U", 1e-4, "--theory-only", "--out", tmp_path]
    assert command(*words, "--vary", "r=0.5").returncode == 0
    assert command(*words, "--vary", "r=0.1,0.2", "--overwrite", "--slurm", "--dry-run").returncode == 0
    assert list(fitwave.merge(tmp_path).tables["results"]["outcrossing_rate"]) == [0.1, 0.2]
    assert list(pd.read_csv(tmp_path / "results.csv")["outcrossing_rate"]) == [0.5]


def test_a_selfer_among_diploids_gives_up_outcrossing():
    residents = {"ploidy": 2, "N": 60, "s": 0.15, "U": 0.002, "r": 1, "cost_of_sex": 0.5}
    result = fitwave.invade(**residents, mutant={"selfing_rate": 0.75}, frequency=0.5, contests=32, seed=1)
    assert result["mutant_outcrossing_rate"] == 0.25
    assert result["share_won"] > 0.9
