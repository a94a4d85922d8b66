"""Turns the values of Python, NumPy and pandas into the words of a command line. The program judges them."""

from __future__ import annotations

import os
import sys
import tempfile
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, SupportsFloat, TypeAlias

from fitwave._errors import InvalidInputError
from fitwave._text import path_for_program

if TYPE_CHECKING:
    import pandas as pd

    File: TypeAlias = str | os.PathLike[str] | pd.DataFrame
else:
    File = str | os.PathLike

Number: TypeAlias = SupportsFloat
Text: TypeAlias = File | Number
Pairs: TypeAlias = Mapping[str, Any]
Model: TypeAlias = str | os.PathLike[str] | Pairs

FILE_SETTINGS = ("--genetic-map", "--site-table", "--founders")
PATH_FLAGS = ("--out", "--counts", *FILE_SETTINGS)
CHANGE_FLAGS = ("--changes", "--change")
PAIR_FLAGS = ("--vary", "--versus", "--mutant", "--where", "--counts-where", "--range")


class Words:
    """Writes the values of one call. A DataFrame becomes a file in a temporary folder, which is made when it is first needed."""

    def __init__(self, stack: ExitStack) -> None:
        self._stack = stack
        self._tables = 0

    @cached_property
    def folder(self) -> Path:
        return Path(self._stack.enter_context(tempfile.TemporaryDirectory(prefix="fitwave-")))

    @property
    def has_tables(self) -> bool:
        return self._tables > 0

    def of_files(self, value: Any) -> list[str]:
        return [path_for_program(item) if isinstance(item, str) else self._word(item) for item in items(value)]

    def of_flag(self, flag: str, value: Any, takes_many: bool) -> list[str]:
        """A word for each time that the flag is to be given."""
        if flag in PAIR_FLAGS and is_mapping(value):
            return [word for key, values in value.items() for word in self._pairs(flag, self._word(key), values)]
        if flag == "--treatments" and (is_mapping(value) or is_table(value)):
            raise InvalidInputError('treatments picks treatments by name. Define them in the model: {"N": 1e4, "treatments": {...}}.')
        if flag in CHANGE_FLAGS:
            return self._changes(value)
        words = self.of_files(value) if flag in PATH_FLAGS else [self._word(item) for item in items(value)]
        if len(words) != 1 and not takes_many:
            # An empty selection from a table must not pass for a setting that was left out.
            raise InvalidInputError(f"{keyword_of(flag)} takes one value, but was given {len(words)}.")
        return words

    def of_each(self, key: str, values: Any) -> list[str]:
        """A word for each of several values of a setting. One that is a list has spaces between its items."""
        return [" ".join(self._changes(item) if key == "changes" else map(self._word, items(item))) for item in items(values)]

    def _pairs(self, flag: str, key: str, values: Any) -> list[str]:
        words = self.of_each(key, values)
        if flag in ("--versus", "--mutant"):
            return [f"{key}={' '.join(words) or 'none'}"]
        if not words:
            raise InvalidInputError(f"{keyword_of(flag)} has no values for {key}.")
        return [f"{key}={','.join(words)}"] if flag in ("--vary", "--range") else [f"{key}={word}" for word in words]

    def _changes(self, changes: Any) -> list[str]:
        return [change if isinstance(change, str) else self._change(change) for change in items(changes)] or ["none"]

    def _change(self, change: Any) -> str:
        if not is_mapping(change) or "at" not in change or len(change) < 2:
            raise InvalidInputError(
                "Each of the changes must be a dictionary with at, the generation, and the new values, "
                'such as {"at": 500, "population_size": 1000}.'
            )
        pairs = ",".join(f"{key}={self._word(value)}" for key, value in change.items() if key != "at")
        return f"{self._word(change['at'])}:{pairs}"

    def _word(self, value: Any) -> str:
        if is_table(value):
            self._tables += 1
            path = self.folder / f"table-{self._tables}.csv"
            value.to_csv(path, index=any(name is not None for name in value.index.names))
            return path_for_program(path)
        if isinstance(value, os.PathLike):
            return path_for_program(value)
        if isinstance(value, bytes):
            return value.decode(errors="surrogateescape")
        # NumPy's print options can cut the digits that str gives.
        return repr(float(value)) if isinstance(value, float) else str(value)


def items(value: Any) -> list[Any]:
    """The single values in a value: none for None, and several for a list or an array."""
    if value is None:
        return []
    if isinstance(value, str | bytes | Mapping) or is_table(value):
        return [value]
    if hasattr(value, "__array__"):
        import numpy as np

        # A Series hands out a float32 of 0.02 as 0.019999999552965164, but an array keeps the type, and so the digits.
        return list(np.atleast_1d(np.asanyarray(value)))
    return list(value) if isinstance(value, Iterable) else [value]


def is_table(value: Any) -> bool:
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def is_mapping(value: Any) -> bool:
    """A row of a DataFrame counts as one."""
    is_series = "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].Series)
    return isinstance(value, Mapping) or (is_series and value.index.inferred_type == "string")


def keyword_of(flag: str) -> str:
    return flag.lstrip("-").replace("-", "_")
