"""Models as dictionaries, and the figure of a course."""

import numpy as np
import pandas as pd
import pytest

import fitwave

SHARED = {"N": 300, "s": np.float32(0.05), "U": 1e-3, "r": 0, "dilution": None}
TREATMENTS = {"clonal": {}, 'sex, "0.2"': {"r": 0.2}, "1.10": {"mutation_factor": 5}}
COURSE = {"burn_in": 0, "generations": 30, "seed": 1}
PLAN = {"at_generation": 50, "noise": 0.01, "simulations": 20, "seed": 1}
pytestmark = pytest.mark.filterwarnings("ignore::fitwave.FitWaveWarning")


def test_a_dictionary_is_the_model_that_keywords_give():
    changes = [{"at": 10, "population_size": 100, "outcrossing_rate": 0.5}, {"at": 20, "population_size": 200}]
    model = {**SHARED, **COURSE, "morgans": np.array([1, 2]), "changes": changes, "observe": ["counts"], "weak_selection": True}
    assert fitwave.simulate(model).provenance == fitwave.simulate(**model).provenance
    assert fitwave.simulate(model, N=400).provenance.settings.population_size == 400


def test_a_prediction_draws_its_figure_after_the_dictionary_has_changed():
    model = {"N": 1e4, "s": 0.02, "U": 1e-5, "r": 0.1, "theory": "gaussian_wave"}
    result, expected = fitwave.predict(model), fitwave.predict(**model)
    model.clear()
    assert result.images
    assert result.images == expected.images


def test_files_may_be_paths_from_the_working_folder_or_dataframes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table = pd.DataFrame({"chromosome": ["I", "I"], "position": [1, 100_000], "cM": [0, 150]})
    table.to_csv("map.csv", index=False)
    model = {**SHARED, **COURSE, "r": 0.5}
    gains = {fitwave.simulate({**model, "genetic_map": given}).gain for given in ("map.csv", tmp_path / "map.csv", table)}
    assert gains == {fitwave.simulate(**model, genetic_map="map.csv").gain}


def test_treatments_are_compared_by_name():
    plan = fitwave.compare({**SHARED, "treatments": TREATMENTS}, **PLAN)
    assert [treatment.name for treatment in plan.treatments] == list(TREATMENTS)
    assert list(plan.tables["contrasts"].second) == ['sex, "0.2"', "1.10", "1.10"]
    rows = pd.DataFrame({"name": list(TREATMENTS), "r": [None, 0.2, None], "mutation_factor": [None, None, 5]})
    assert fitwave.compare({**SHARED, "treatments": rows}, **PLAN).contrasts == plan.contrasts

    pair = fitwave.compare({**SHARED, "treatments": TREATMENTS}, treatments=list(TREATMENTS)[:2], **PLAN)
    assert pair.difference == fitwave.compare(SHARED, {**SHARED, "r": 0.2}, **PLAN).difference


def test_a_sweep_varies_the_treatment():
    model = {**SHARED, **COURSE, "treatments": TREATMENTS}
    grid = {"treatment": list(TREATMENTS), "N": np.array([100, 200])}
    table = fitwave.sweep(model, vary=grid).tables["results"]
    assert list(table.treatment[::2]) == list(TREATMENTS)
    assert fitwave.sweep({**model, "sweep": grid}).tables["results"].equals(table)


def test_each_treatment_of_a_fit_picks_its_rows():
    sizes = {"small": 200, "large": 400}
    courses = [
        fitwave.simulate({**SHARED, **COURSE, "N": size, "generations": 200, "replicates": 4}).tables["trajectory"].assign(size=name)
        for name, size in sizes.items()
    ]
    data = pd.concat(courses, ignore_index=True).query("generation % 50 == 0")
    data = data.assign(population=data["size"] + data.replicate.astype(str), log_fitness=data.mean_log_fitness)
    treatments = {name: {"N": size, "where": {"size": name}} for name, size in sizes.items()}
    columns = ["size", "population", "generation", "log_fitness"]
    result = fitwave.fit(data[columns], {"r": 0, "treatments": treatments}, simulations=200, noise=0.005, seed=1)
    assert [treatment.name for treatment in result.treatments] == list(sizes)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ({"populaton_size": 5}, "^In the model: .*population_size"),
        ({"treatments": {"a": {"r": 2}}}, "^In the model: outcrossing_rate"),
        ({"population_size": 5}, "population_size twice"),
        ({"treatments": ["a"]}, "dictionary by name"),
        ({"treatments": {"a": 0.1}}, "treatment a must be a dictionary"),
        ({"sexual": {"r": 1}}, "sexual cannot be a dictionary"),
    ],
)
def test_mistakes_are_named(model, message):
    with pytest.raises(fitwave.InvalidInputError, match=message):
        fitwave.predict({**SHARED, **model})


def test_a_simulated_course_shows_its_figure():
    result = fitwave.simulate(SHARED, **COURSE, replicates=3)
    assert result.images["adaptation"].startswith(b"\x89PNG")
    assert '<img alt="adaptation"' in result._repr_html_()
