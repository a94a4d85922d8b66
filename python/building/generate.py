"""Writes the source of fitwave._commands from what `fitwave worker --describe` prints.

By hand, for a type check without a build: fitwave worker --describe | python building/generate.py > src/fitwave/_commands.py
"""

import json
import keyword
import re
import sys
import textwrap
from dataclasses import dataclass
from typing import Any

# A shell's tab completion means nothing in Python, and results always come as data.
LEFT_OUT = {"completion", "--json"}
ARGUMENT_NAMES = {"DIR": "folder"}
HEADER = '''"""A function for each command. Generated from the program's declarations when the package is built."""

from collections.abc import Iterable
from typing import Literal

from fitwave._call import call
from fitwave._result import Result
from fitwave._values import File, Model, Number, Pairs, Text

__all__ = {names}
'''


@dataclass(frozen=True)
class Parameter:
    name: str
    annotation: str
    help: str
    required: bool = False

    def __str__(self) -> str:
        return f"{self.name}: {self.annotation}" if self.required else f"{self.name}: {self.annotation} | None = None"


def generate(catalogue: Any) -> str:
    commands = [command for command in catalogue["commands"] if command["name"] not in LEFT_OUT]
    header = HEADER.format(names=sorted(command["name"] for command in commands))
    return "\n\n".join([header, *map(function, commands)])


def function(command: Any) -> str:
    positional = [argument_of(argument) for argument in command["arguments"]]
    flags = {flag: parameter for option in command["options"] for flag, parameter in flags_of(option).items() if flag not in LEFT_OUT}
    lines = [
        f"def {command['name']}(",
        *(f"    {parameter}," for parameter in positional),
        *(["    *,"] if flags else []),
        *(f"    {parameter}," for parameter in flags.values()),
        ") -> Result:",
        docstring(command["description"], [*positional, *flags.values()]),
        "    return call(",
        f"        {command['name']!r},",
        "        {" + ", ".join(f"{parameter.name!r}: {parameter.name}" for parameter in positional) + "},",
        "        {",
        *(f"            {flag!r}: {parameter.name}," for flag, parameter in flags.items()),
        "        },",
        f"        {[flag for option in command['options'] if option['many'] for flag in flags_of(option)]},",
        "    )",
    ]
    return "\n".join(lines) + "\n"


def argument_of(argument: Any) -> Parameter:
    name = ARGUMENT_NAMES.get(argument["name"], argument["name"].split(".")[0].lower())
    if argument["name"].endswith(".toml"):
        return Parameter(name, "Model", argument["description"] + " A dictionary may stand for the file.", argument["required"])
    return Parameter(name, "File | Iterable[File]" if argument["many"] else "File", argument["description"], argument["required"])


def flags_of(option: Any) -> dict[str, Parameter]:
    """A flag's parameter, and one for each of its short forms."""
    name = name_of(option["name"])
    annotation = annotation_of(option)
    short = {alias: Parameter(name_of(alias), annotation, f"Short for {name}.") for alias in option["aliases"]}
    return {option["name"]: Parameter(name, annotation, option["description"]), **short}


def name_of(flag: str) -> str:
    name = flag.lstrip("-").replace("-", "_")
    return name + "_" if keyword.iskeyword(name) else name


def annotation_of(option: Any) -> str:
    one = f"Literal{option['choices']}" if option["choices"] else {"switch": "bool", "number": "Number", "text": "Text"}[option["kind"]]
    if not option["many"]:
        return one
    if option["name"] == "--changes":
        return "Pairs | str | Iterable[Pairs | str]"
    return f"{one} | Iterable[{one}]" + (" | Pairs" if one == "Text" else "")


def in_python(text: str) -> str:
    """A help text with keywords and calls in place of flags and commands. The value of sbatch_option is Slurm's own flag."""
    text = re.sub(r"(?<![\w=])--[a-z][a-z-]*", lambda flag: f"`{name_of(flag[0])}`", text)
    return re.sub(r"'fitwave (\w+)'", r"fitwave.\1", text)


def docstring(summary: str, parameters: list[Parameter]) -> str:
    lines = [*textwrap.wrap(in_python(summary), 120), "", "Parameters", "----------"]
    for parameter in parameters:
        lines += [parameter.name, *textwrap.wrap(in_python(parameter.help), 120, initial_indent="    ", subsequent_indent="    ")]
    text = "\n".join(lines).replace("\\", "\\\\").replace('"', '\\"')
    return textwrap.indent(f'"""{text}\n"""', "    ")


if __name__ == "__main__":
    sys.stdout.buffer.write(generate(json.load(sys.stdin.buffer)).encode())
