"""What a command returns."""

from __future__ import annotations

import base64
import html
import io
from collections.abc import Callable, Iterable
from functools import cached_property
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fitwave._errors import FitWaveError, InvalidInputError
from fitwave._text import Label, Sentence, path_for_program, path_for_python, printable

if TYPE_CHECKING:
    import pandas as pd
    import tskit

# The files that a result keeps in memory. Pages, vector figures and genomes are for those who give a folder.
KEPT = (".csv", ".parquet", ".png", ".txt")


class Record(dict[str, Any]):
    """A JSON object whose keys are attributes too."""

    def __init__(self, values: dict[str, Any]) -> None:
        super().__init__({_wrap(key): _wrap(value, Sentence if key in ("warnings", "notes") else Label) for key, value in values.items()})

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(f"There is no {name!r} here, only {', '.join(self)}.")
        return self[name]

    def __dir__(self) -> Iterable[str]:
        return [*super().__dir__(), *self]


class Result(Record):
    """The keys that the command prints with --json, as attributes or items, with its tables and figures.

    Printing it gives the command's summary. A notebook shows that and the main figure.
    """

    def __init__(self, document: dict[str, Any], summary: str, outputs: dict[str, bytes]) -> None:
        super().__init__(document)
        self._summary = summary
        self._outputs: dict[str, bytes] | Callable[[], dict[str, bytes]] = outputs

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        """Each table of the command, by name."""
        files = self._files().items()
        return {Path(name).stem: _read_table(name, content) for name, content in files if name.endswith((".csv", ".parquet"))}

    @property
    def images(self) -> dict[str, bytes]:
        """Each figure as a PNG file's bytes, by name. The main one comes first."""
        return {name.removesuffix(".png"): content for name, content in self._files().items() if name.endswith(".png")}

    def tree_sequence(self, replicate: int = 0) -> tskit.TreeSequence:
        """The genealogy that observe="genealogy" recorded, with times in generations. It needs the package tskit."""
        import tskit

        files = self._files()
        suffix = "" if replicate == 0 and "nodes.txt" in files else f"-{replicate}"
        if f"nodes{suffix}.txt" not in files:
            raise FitWaveError(f"This result has no genealogy for replicate {replicate}. Record one with observe='genealogy'.")
        nodes, edges = (io.StringIO(files[f"{table}{suffix}.txt"].decode()) for table in ("nodes", "edges"))
        diploids = files.get(f"individuals{suffix}.txt")
        tables = tskit.load_text(nodes, edges, individuals=io.StringIO(diploids.decode()) if diploids else None).dump_tables()
        tables.time_units = "generations"
        # msprime needs every node in a population, and a schema for those. Version 0.1 wrote no population.
        tables.populations.clear()
        tables.populations.metadata_schema = tskit.MetadataSchema.permissive_json()
        tables.nodes.population = [tables.populations.add_row(metadata={"name": "pop_0"})] * len(tables.nodes)
        return tables.tree_sequence()

    def __repr__(self) -> str:
        return printable(self._summary.rstrip())

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        printer.text(repr(self))

    def _repr_html_(self) -> str:
        page = f"<pre>{html.escape(self._summary.rstrip())}</pre>"
        for name, content in list(self.images.items())[:1]:
            source = f"data:image/png;base64,{base64.b64encode(content).decode()}"
            page += f'<img alt="{html.escape(name)}" style="max-width: min(100%, 50em)" src="{source}">'
        return page

    def _forget_folder(self, folder: Path) -> None:
        """Drops the summary's closing lines about a folder that is gone."""
        before, named, _ = self._summary.partition(path_for_program(folder))
        if named:
            self._summary = before.rpartition("\n")[0]

    def _defer_outputs(self, make: Callable[[], dict[str, bytes]]) -> None:
        self._outputs = make

    def _files(self) -> dict[str, bytes]:
        if callable(self._outputs):
            self._outputs = self._outputs()
        return self._outputs


def read_outputs(folder: Path) -> dict[str, bytes]:
    """The files that the program wrote in a folder, in that order. They are read at once, since a later call may replace them."""
    listing = folder / ".fitwave" / "files"
    unfinished = folder / "unfinished.fitwave"
    if (unfinished / "job.json").exists():
        # The folder's own files are those of the job that this one will overwrite.
        folder = unfinished
        names = sorted(path_for_program(file.name) for file in folder.iterdir())
    else:
        names = listing.read_text(encoding="utf-8").splitlines() if listing.exists() else []
    paths = {name: folder / path_for_python(name) for name in names if name.endswith(KEPT)}
    return {name: path.read_bytes() for name, path in paths.items() if path.is_file()}


def require_parquet_reader() -> None:
    if not (find_spec("pyarrow") or find_spec("fastparquet")):
        raise InvalidInputError("Tables in Parquet need the package pyarrow. Run 'pip install pyarrow', or use format='csv'.")


def _wrap(value: Any, text: type[Label] = Label) -> Any:
    if isinstance(value, list):
        return [_wrap(item, text) for item in value]
    if isinstance(value, str) and not value.isascii():
        return text(value)
    return Record(value) if isinstance(value, dict) else value


def _read_table(name: str, content: bytes) -> pd.DataFrame:
    import pandas as pd

    if name.endswith(".parquet"):
        require_parquet_reader()
        return pd.read_parquet(io.BytesIO(content))
    # Only an empty cell is missing: a population may be called NA, or 1.10. The apostrophe is there for spreadsheets.
    labels = ["treatment", "model", "first", "second", "third", "fourth", "chromosome", "name"]
    labels += ["population"] if name.startswith("measurements") else []
    table = pd.read_csv(
        io.BytesIO(content), dtype=dict.fromkeys(labels, str), keep_default_na=False, na_values=[""], float_precision="round_trip"
    )
    return table.replace(r"^'(?=\s*[=+@-])", "", regex=True)
