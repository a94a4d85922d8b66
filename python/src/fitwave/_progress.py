"""Shows how far long work has come: as a bar in a notebook, as a line on a terminal, and otherwise not at all."""

import html
import sys
from typing import Any


class Progress:
    def __init__(self) -> None:
        self._bar: Any = None
        self._line_length = 0
        self._notes: list[str] = []

    def note(self, text: str) -> None:
        """Keeps advice for work that turns out to be long."""
        self._notes.append(text)

    def show(self, fraction: float, text: str) -> None:
        while self._notes and sys.stderr is not None:
            print(self._notes.pop(0), file=sys.stderr)
        if in_notebook():
            self._draw(f'<progress value="{fraction:.3f}"></progress> {html.escape(text)}')
        elif sys.stderr is not None and sys.stderr.isatty():
            self._write(text)

    def clear(self) -> None:
        if self._bar is not None:
            self._draw("")
        if self._line_length > 0:
            self._write("")

    def _draw(self, markup: str) -> None:
        content = {"text/html": markup, "text/plain": ""}
        if self._bar is None:
            self._bar = sys.modules["IPython.display"].display(content, raw=True, display_id=True)
        else:
            self._bar.update(content, raw=True)

    def _write(self, text: str) -> None:
        print(text.ljust(self._line_length), end="\r", file=sys.stderr, flush=True)
        self._line_length = len(text)


def in_notebook() -> bool:
    # A kernel has imported both already; nobody else should pay for it.
    return "IPython.display" in sys.modules and hasattr(sys.modules["IPython"].get_ipython(), "kernel")
