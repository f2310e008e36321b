"""The problems and their options, as the command line defines them."""

import json
from dataclasses import dataclass

from . import _native


@dataclass(frozen=True)
class Option:
    long: str
    kind: str
    value_name: str
    repeats: bool
    required: bool
    is_output: bool
    default: str | None
    choices: list[str]
    help: str

    @property
    def name(self) -> str:
        return "k" if self.long == "budget" else self.long.replace("-", "_")

    @property
    def takes_table(self) -> bool:
        """Whether its file may be given as data instead."""
        is_written = self.is_output or self.long in ("solver-log", "certificate")
        return not is_written and ("FILE" in self.value_name or self.long == "demand")


@dataclass(frozen=True)
class Problem:
    name: str
    about: str
    methods: list[str]
    #: By command, then by the name that Python uses.
    options: dict[str, dict[str, Option]]

    @property
    def function_name(self) -> str:
        return self.name.replace("-", "_")

    @property
    def extras(self) -> tuple[str, ...]:
        """The keywords that hand over data, and so have no flag."""
        if self.name in ("median", "center", "service"):
            return ("costs", "points")
        return ("costs",) if self.name == "set-cover" else ()


def _load() -> dict[str, Problem]:
    problems = {}
    for entry in json.loads(_native.catalogue()):
        options = {
            command: {option.name: option for option in (Option(**flag) for flag in flags)}
            for command, flags in entry["options"].items()
        }
        problems[entry["name"]] = Problem(entry["name"], entry["about"], entry["methods"], options)
    return problems


PROBLEMS = _load()


def find(problem: object) -> Problem:
    """The problem of this name or function."""
    name = str(getattr(problem, "__name__", problem)).replace("_", "-")
    if name not in PROBLEMS:
        raise ValueError(f"there is no problem {name!r}; there are {', '.join(PROBLEMS)}")
    return PROBLEMS[name]
