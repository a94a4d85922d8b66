"""Turns a function's arguments into a command line, and the program's replies into a result."""

from __future__ import annotations

import logging
import re
import tempfile
import warnings
from collections.abc import Collection, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from fitwave import _worker
from fitwave._errors import FitWaveError, InvalidInputError, error_for, warning_for
from fitwave._model import model_text
from fitwave._progress import Progress
from fitwave._result import Result, read_outputs, require_parquet_reader
from fitwave._text import path_for_program, path_for_python, printable
from fitwave._values import FILE_SETTINGS, Words, is_mapping, is_table, keyword_of

log = logging.getLogger("fitwave")

MODEL_ARGUMENTS = ("model", "second")


def call(command: str, positional: dict[str, Any], flags: dict[str, Any], take_many: Collection[str]) -> Result:
    """Runs a command. Where it can write files and no folder is given, they go to a temporary one and are kept in the result."""
    writes_model = command == "init" or (command == "fit" and flags.get("--out") is not None)
    for flag in FILE_SETTINGS:
        if is_table(flags.get(flag)) and writes_model:
            name = keyword_of(flag)
            raise InvalidInputError(f"{command} writes a model file, which must name its {name}. Save the DataFrame, and give its path.")
    with ExitStack() as stack:
        words = Words(stack)
        models = {name: model_text(value, words) for name, value in positional.items() if name in MODEL_ARGUMENTS and is_mapping(value)}
        if words.has_tables and writes_model:
            raise InvalidInputError(f"{command} writes a model file, which must name its files. Save the DataFrame, and give its path.")
        saved = save(models, words.folder) if models else {}
        paths = [path for name, value in positional.items() for path in words.of_files(saved.get(name, value))]
        given = {flag: words.of_flag(flag, value, flag in take_many) for flag, value in flags.items() if value is not None}
        options = [f"{flag}={word}" for flag, values in given.items() for word in values]
        line = CommandLine([command, *options], paths, saved)
        if "--format=parquet" in map(str.lower, options):
            require_parquet_reader()

        if command in ("resume", "merge") or "--out" in given:
            return answer(line, path_for_python(given.get("--out", paths)[0]))
        if "--slurm=true" in map(str.lower, options) or "--shard" in given:
            raise InvalidInputError("A sweep with slurm or shard needs out, a folder that outlasts this call.")
        if "--out" not in flags:
            return answer(line, None)
        if command in ("predict", "establish") and "--lineages" not in given and not words.has_tables:
            # Drawing a figure takes far longer than the theory does, so it waits until someone looks.
            result = answer(line, None)
            result._defer_outputs(partial(repeat_for_outputs, line, models, result.provenance))
            return result
        out = words.folder / "results"
        result = answer(line.writing_to(out), out)
        result._forget_folder(out)
        return result


def save(models: Mapping[str, str], folder: Path) -> dict[str, Path]:
    """Writes the text of each model that was given as a dictionary."""
    paths = {name: folder / f"{name}.toml" for name in models}
    for name, path in paths.items():
        path.write_text(models[name], encoding="utf-8", errors="surrogateescape")
    return paths


@dataclass(frozen=True)
class CommandLine:
    words: list[str]
    paths: list[str]
    dictionaries: dict[str, Path]
    folder: Path = field(default_factory=Path.cwd)

    def writing_to(self, out: Path) -> CommandLine:
        return replace(self, words=[*self.words, f"--out={path_for_program(out)}"])

    def without_temporary_names(self, message: str) -> str:
        """The user has never seen the file that holds a dictionary, so its lines mean nothing."""
        for name, path in self.dictionaries.items():
            subject = "In the model" if name == "model" else "In the second model"
            message = re.sub(re.escape(path_for_program(path)) + r", line \d+", subject, message)
        return message

    def run(self) -> _worker.Reply:
        """The last reply, with the notices that are "warnings" and the message of any "failure"."""
        progress = Progress()
        told: dict[str, Any] = {"warnings": [], "failure": None}

        def notify(reply: _worker.Reply) -> None:
            if "progress" in reply:
                progress.show(reply["progress"], printable(reply["text"]))
            elif "message" in reply and reply["message"].startswith(("error: ", "Interrupted.")):
                told["failure"] = self.without_temporary_names(reply["message"].removeprefix("error: "))
            elif "notice" in reply and reply["notice"]["kind"] == "warning":
                told["warnings"].append(reply["notice"])
            else:
                note = printable(reply["notice"]["text"] if "notice" in reply else reply["message"])
                log.info("%s", note)
                progress.note(note)

        try:
            return _worker.ask([*self.words, "--", *self.paths] if self.paths else self.words, self.folder, notify) | told
        finally:
            progress.clear()


def answer(line: CommandLine, out: Path | None) -> Result:
    reply = line.run()
    for notice in reply["warnings"]:
        warnings.warn(warning_for(notice), stacklevel=4)

    has_outputs = out is not None and reply["result"] is not None and not reply["result"].get("dry_run")
    result = Result(reply["result"] or {}, reply["summary"], read_outputs(line.folder / out) if out and has_outputs else {})
    if reply["status"] == 0:
        return result
    error = error_for(reply["status"])(reply["failure"])
    error.result = result or None
    raise error


def repeat_for_outputs(line: CommandLine, models: Mapping[str, str], provenance: Mapping[str, Any]) -> dict[str, bytes]:
    with tempfile.TemporaryDirectory(prefix="fitwave-") as folder:
        if not line.folder.is_dir():
            line = replace(line, folder=Path(folder))
        if models:
            saved = save(models, Path(folder))
            line = replace(line, paths=[path_for_program(path) for path in saved.values()], dictionaries=saved)
        out = Path(folder) / "results"
        reply = line.writing_to(out).run()
        if reply["status"] != 0:
            raise error_for(reply["status"])(reply["failure"])
        if reply["result"]["provenance"] != provenance:
            raise FitWaveError("The model file has changed since this result was made. Call the function again for its tables and figures.")
        return read_outputs(out)
