"""Turns a model that is given as a dictionary into the text of a model file. The program judges its keys and values."""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from fitwave._errors import InvalidInputError
from fitwave._text import path_for_program, path_for_python
from fitwave._values import FILE_SETTINGS, Words, is_mapping, is_table, keyword_of

SHORT_FORMS = {"N": "population_size", "s": "selection", "r": "outcrossing_rate", "U": "beneficial_rate", "L": "loci"}
FILE_KEYS = tuple(map(keyword_of, FILE_SETTINGS))


def model_text(model: Any, words: Words) -> str:
    settings = entries_of(model, "A model")
    treatments = treatments_of(settings.pop("treatments", {}))
    sweep = settings.pop("sweep", None)
    lines = list(setting_lines(settings, words))
    for name, own in treatments.items():
        lines.append(f"[treatments.{quoted(str(name))}]")
        lines += setting_lines(entries_of(own, f"The treatment {name}"), words)
    if sweep is not None:
        lines.append("[sweep]")
        lines += [f"{quoted(key)} = {listed(axis_of(key, values, words))}" for key, values in entries_of(sweep, "A model's sweep").items()]
    return "\n".join(lines) + "\n"


def entries_of(table: Any, subject: str) -> dict[str, Any]:
    """The settings under their full keys. As for a keyword, None leaves a setting out."""
    if not is_mapping(table):
        raise InvalidInputError(f'{subject} must be a dictionary of settings, such as {{"outcrossing_rate": 0.01}}.')
    entries: dict[str, Any] = {}
    for given, value in table.items():
        key = SHORT_FORMS.get(given, str(given))
        if value is None:
            continue
        if key in entries:
            raise InvalidInputError(f"{subject} has {key} twice, once by its short form. Keep one.")
        entries[key] = value
    return entries


def treatments_of(treatments: Any) -> Any:
    """A DataFrame has a row for each treatment, in which an empty cell leaves the setting as it is."""
    if is_table(treatments):
        table = treatments.set_index("name") if "name" in treatments else treatments
        if table.index.has_duplicates:
            raise InvalidInputError(f"The treatment {table.index[table.index.duplicated()][0]} is given twice. Give each once.")
        cells = {key: column.dropna() for key, column in table.items()}
        return {name: {key: column[name] for key, column in cells.items() if name in column.index} for name in table.index}
    if not is_mapping(treatments):
        raise InvalidInputError('The treatments of a model must be a dictionary by name, such as {"sexual": {"outcrossing_rate": 0.01}}.')
    return treatments


def setting_lines(settings: dict[str, Any], words: Words) -> Iterator[str]:
    for key, value in settings.items():
        if is_mapping(value) and key not in ("changes", "where", "counts_where"):
            raise InvalidInputError(f"{key} cannot be a dictionary. Only treatments, sweep, changes, where and counts_where can.")
        texts = files_of(value, words) if key in FILE_KEYS else words.of_flag("--" + key.replace("_", "-"), value, takes_many=True)
        yield f"{quoted(key)} = {quoted(texts[0]) if len(texts) == 1 else listed(texts)}"


def axis_of(key: str, values: Any, words: Words) -> list[str]:
    return files_of(values, words) if key in FILE_KEYS else words.of_each(key, values)


def files_of(value: Any, words: Words) -> list[str]:
    """Paths lead from the working folder, and not from the temporary one of the model file."""
    return [path_for_program(Path.cwd() / path_for_python(path)) for path in words.of_files(value)]


def listed(texts: list[str]) -> str:
    return f"[{', '.join(map(quoted, texts))}]"


def quoted(text: str) -> str:
    """TOML's strings are those of JSON, but for one control character."""
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")
