"""Turns a function's arguments into a command line, and the program's replies into a result."""

from __future__ import annotations

import logging
import os
import sys
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from fitwave import _worker
from fitwave._errors import FitWaveError, FitWaveWarning, InvalidInputError, error_for
from fitwave._progress import Progress
from fitwave._result import Result, read_outputs

if TYPE_CHECKING:
    import pandas as pd

    File: TypeAlias = str | os.PathLike[str] | pd.DataFrame
else:
    File = str | os.PathLike

Text: TypeAlias = File | float
Pairs: TypeAlias = Mapping[str, Any]

log = logging.getLogger("fitwave")


def call(command: str, positional: list[Any], flags: dict[str, Any]) -> Result:
    """Runs a command. Where it can write files and no folder is given, they go to a temporary one and are kept in the result."""
    if is_table(flags.get("--genetic-map")) and (command == "init" or (command == "fit" and flags.get("--out") is not None)):
        raise InvalidInputError(f"{command} writes a model file, which must name its genetic_map. Save the DataFrame, and give its path.")
    with ExitStack() as stack:
        scratch = Scratch(stack)
        paths = [scratch.word(item) for value in positional for item in items(value)]
        options = [f"{flag}={scratch.word(item)}" for flag, value in flags.items() for item in items(value, flag)]
        line = CommandLine([command, *options], paths)

        if command in ("resume", "merge") or flags.get("--out") is not None:
            return answer(line, Path(flags.get("--out") or paths[0]))
        if flags.get("--slurm") or flags.get("--shard"):
            raise InvalidInputError("A sweep with slurm or shard needs out, a folder that outlasts this call.")
        if "--out" not in flags:
            return answer(line, None)
        if command in ("predict", "establish") and not flags.get("--lineages") and not scratch.is_used:
            # Drawing a figure takes far longer than the theory does, so it waits until someone looks.
            result = answer(line, None)
            result._defer_outputs(partial(repeat_for_outputs, line, result.provenance))
            return result
        out = scratch.folder / "results"
        result = answer(line.writing_to(out), out)
        result._forget_folder(out)
        return result


@dataclass(frozen=True)
class CommandLine:
    words: list[str]
    paths: list[str]
    folder: Path = field(default_factory=Path.cwd)

    def writing_to(self, out: Path) -> CommandLine:
        return CommandLine([*self.words, f"--out={out}"], self.paths, self.folder)

    def run(self, messages: list[str]) -> _worker.Reply:
        progress = Progress()

        def notify(reply: _worker.Reply) -> None:
            if "progress" in reply:
                progress.show(reply["progress"], reply["text"])
            elif reply["message"].startswith(("warning: ", "error: ", "Interrupted.")):
                messages.append(reply["message"])
            else:
                log.info("%s", reply["message"])
                progress.note(reply["message"])

        try:
            return _worker.ask([*self.words, "--", *self.paths] if self.paths else self.words, self.folder, notify)
        finally:
            progress.clear()


class Scratch:
    """A temporary folder, made when it is first needed."""

    def __init__(self, stack: ExitStack) -> None:
        self._stack = stack
        self._tables = 0

    @cached_property
    def folder(self) -> Path:
        return Path(self._stack.enter_context(tempfile.TemporaryDirectory(prefix="fitwave-")))

    @property
    def is_used(self) -> bool:
        return self._tables > 0

    def word(self, value: Any) -> str:
        """A value as the program reads it. A DataFrame becomes a file."""
        if not is_table(value):
            return os.fsdecode(value) if isinstance(value, os.PathLike) else str(value)
        self._tables += 1
        path = self.folder / f"table-{self._tables}.csv"
        value.to_csv(path, index=any(name is not None for name in value.index.names))
        return str(path)


def is_table(value: Any) -> bool:
    return "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame)


def items(value: Any, flag: str = "") -> list[Any]:
    """The values that a flag is given. A mapping gives KEY=VALUE for each key, with commas between several values."""
    if value is None:
        return []
    if isinstance(value, Mapping) and flag.endswith("where"):
        return [f"{key}={one}" for key, values in value.items() for one in items(values)]
    if isinstance(value, Mapping):
        return [f"{key}={','.join(map(str, items(values))) or 'none'}" for key, values in value.items()]
    if isinstance(value, Iterable) and not isinstance(value, str) and not is_table(value):
        return list(value)
    return [value]


def answer(line: CommandLine, out: Path | None) -> Result:
    messages: list[str] = []
    reply = line.run(messages)
    failure = messages.pop().removeprefix("error: ") if reply["status"] != 0 else None
    for message in messages:
        warnings.warn(message.removeprefix("warning: "), FitWaveWarning, stacklevel=4)

    has_outputs = out is not None and reply["result"] is not None and not reply["result"].get("dry_run")
    result = Result(reply["result"] or {}, reply["summary"], read_outputs(line.folder / out) if out and has_outputs else {})
    if failure is None:
        return result
    error = error_for(reply["status"])(failure)
    error.result = result or None
    raise error


def repeat_for_outputs(line: CommandLine, provenance: Mapping[str, Any]) -> dict[str, bytes]:
    with tempfile.TemporaryDirectory(prefix="fitwave-") as folder:
        messages: list[str] = []
        if not line.folder.is_dir():
            line = CommandLine(line.words, line.paths, Path(folder))
        reply = line.writing_to(Path(folder)).run(messages)
        if reply["status"] != 0:
            raise error_for(reply["status"])(messages[-1].removeprefix("error: "))
        if reply["result"]["provenance"] != provenance:
            raise FitWaveError("The model file has changed since this result was made. Call the function again for its tables and figures.")
        return read_outputs(Path(folder))
