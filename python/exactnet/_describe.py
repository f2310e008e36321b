"""Signatures, docstrings and type stubs, from the options of the command line."""

import inspect
import re
import textwrap
from collections.abc import Callable
from typing import Any

from ._catalogue import PROBLEMS, Option, Problem

DATA = """`data` is a NetworkX, igraph or NetworKit graph, a SciPy or NumPy adjacency matrix, a
data frame or a path. Edge attributes are lengths only with `weighted=True` or
`weight_column="name"`."""

PLACES = """In place of `data`, `costs=` takes a matrix or a frame of clients by sites, and
`points=` coordinates."""

SETS = """`data` is a dict from each set's name to its elements, a list of sets, a matrix of
elements by sets, a data frame or a path. In a graph, each node covers itself and its neighbours.
`costs=` gives the cost of each set of a dict or a list."""

#: Where a measure differs from NetworkX's.
NETWORKX = {
    "closeness": """The objective is the farness, the sum of the distances from the group.
        `details["closeness"]` is (n - k) / farness, which is NetworkX's
        `group_closeness_centrality`. In a directed graph NetworkX measures the distances to the
        group; `reverse=True` does that here.""",
    "group-harmonic": """Distances lead from the group. NetworkX's `harmonic_centrality` measures
        them to a node; `reverse=True` does that here.""",
    "harmonic": """The objective is NetworkX's `harmonic_centrality` of the target once the edges
        are removed: distances lead to the target, and the sum is not normalised.""",
    "information": """The objective is n / (the sum of the effective resistances to the target),
        which is n times NetworkX's `information_centrality`.""",
    "betweenness": """The objective counts unordered pairs outside the group and is not normalised,
        as NetworkX's `group_betweenness_centrality` with `normalized=False`.""",
    "kcore": """The objective is the number of nodes that leave NetworkX's `k_core(G, core)`. Here
        `k` is the number of edges to remove.""",
}


def annotation(option: Option) -> str:
    if option.kind == "switch":
        return 'bool | Literal["strong"]' if option.long == "largest-component" else "bool"
    if option.choices:
        return "Literal[" + ", ".join(f'"{choice}"' for choice in option.choices) + "]"
    if option.long == "budget":
        return "int"
    if option.value_name == "VERTEX":
        return "Hashable"
    if option.value_name == "LIST":
        return "_List"
    if option.takes_table:
        return "_Table"
    if option.repeats:
        return "_Path | Iterable[_Path] | Mapping[str, object]"
    if "FILE" in option.value_name:
        return "_Path"
    return "str | float" if option.kind == "text" else option.kind


def _paragraph(text: str, indent: str = "") -> str:
    return textwrap.fill(
        " ".join(text.split()), 88, initial_indent=indent, subsequent_indent=indent
    )


def _help(option: Option) -> str:
    """The flag's help, with flags spelled as keywords."""
    text = re.sub(r"--([a-z][a-z-]*)", lambda flag: flag[1].replace("-", "_"), option.help)
    text = re.sub(r"(?<!\w)-k\b", "k", text)
    has_default = option.default is not None and option.kind != "switch"
    return f"{text} [default: {option.default}]" if has_default else text


def docstring(problem: Problem) -> str:
    data = [SETS] if problem.name == "set-cover" else [DATA, PLACES] if problem.extras else [DATA]
    parts = [f"{problem.about}.", *data, NETWORKX.get(problem.name, "")]
    parts.append(f"Methods: {', '.join(problem.methods)}.")
    options = (
        f"{option.name}\n{_paragraph(_help(option), '    ')}"
        for option in problem.options["solve"].values()
    )
    paragraphs = [_paragraph(part) for part in parts if part]
    return "\n\n".join([*paragraphs, "Parameters\n----------\n" + "\n".join(options)])


def describe(function: Callable[..., Any], problem: Problem) -> None:
    """Gives a problem's function its name, its docstring and its signature."""
    kind = inspect.Parameter
    keywords = [
        kind(
            option.name,
            kind.KEYWORD_ONLY,
            default=kind.empty if option.required else False if option.kind == "switch" else None,
        )
        for option in problem.options["solve"].values()
    ]
    extras = [kind(name, kind.KEYWORD_ONLY, default=None) for name in problem.extras]
    data = kind("data", kind.POSITIONAL_OR_KEYWORD, default=None)
    function.__name__ = function.__qualname__ = problem.function_name
    function.__module__ = "exactnet"
    function.__doc__ = docstring(problem)
    function.__dict__["__signature__"] = inspect.Signature([data, *extras, *keywords])


HEAD = """# Written by scripts/python-stubs from the options of the command line. Do not edit.
from collections.abc import Hashable, Iterable, Mapping
from os import PathLike
from typing import Any, Literal, TypeAlias, TypedDict

from typing_extensions import Unpack

from ._calls import compare as compare
from ._calls import evaluate as evaluate
from ._calls import verify as verify
from ._results import Comparison as Comparison
from ._results import ExactnetWarning as ExactnetWarning
from ._results import Result as Result
from ._results import Verification as Verification

__version__: str

_Path: TypeAlias = str | PathLike[str]
_List: TypeAlias = _Path | Iterable[Any] | Result | Hashable
_Table: TypeAlias = _Path | Iterable[Any]

class _Shared(TypedDict, total=False):"""


def stubs() -> str:
    """The text of `__init__.pyi`."""
    typed = {
        name: {
            own.name: (annotation(own), own.required) for own in problem.options["solve"].values()
        }
        for name, problem in PROBLEMS.items()
    }
    first, *others = typed.values()
    shared = {
        name: kind
        for name, kind in first.items()
        if all(other.get(name) == kind for other in others)
    }
    lines = [HEAD, *(f"    {name}: {kind} | None" for name, (kind, _) in shared.items()), ""]
    for name, problem in PROBLEMS.items():
        lines += [f"def {problem.function_name}(", "    data: Any = ...,", "    *,"]
        lines += (f"    {extra}: Any = ...," for extra in problem.extras)
        lines += (
            f"    {option}: {kind}{'' if required else ' | None = ...'},"
            for option, (kind, required) in typed[name].items()
            if option not in shared
        )
        lines += ["    **options: Unpack[_Shared],", ") -> Result: ..."]
    return "\n".join(lines) + "\n"
