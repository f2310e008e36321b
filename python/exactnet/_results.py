"""What the functions return."""

import html
import importlib
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ._labels import Labels


class ExactnetWarning(UserWarning):
    """A note on the input or the run, such as the command line prints on stderr."""


def _data_frame(rows: list[dict[str, Any]], columns: Sequence[str] | None = None) -> Any:
    return importlib.import_module("pandas").DataFrame(rows, columns=columns)


def _html(rows: Iterable[Iterable[Any]], header: Iterable[str] = ()) -> str:
    def line(cells: Iterable[Any], tag: str) -> str:
        shown = ("" if cell is None else html.escape(str(cell)) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{cell}</{tag}>" for cell in shown) + "</tr>"

    return "<table>" + line(header, "th") + "".join(line(row, "td") for row in rows) + "</table>"


class _Fields:
    """The fields of a JSON result as attributes."""

    def __init__(self, fields: dict[str, Any], text: str) -> None:
        self.__dict__.update(fields)
        self._names = list(fields)
        self._text = text

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"this result has no field {name!r}")

    def __str__(self) -> str:
        return self._text.rstrip() or repr(self)

    def to_dict(self) -> dict[str, Any]:
        """All fields, as in the JSON result but with your own nodes."""
        return {name: getattr(self, name) for name in self._names}


class Result(_Fields):
    """A solution with what is proven about it. Every field of the JSON result is an attribute."""

    #: `optimal`, `feasible`, `infeasible` or `unknown`.
    status: str
    #: Computed from scratch; None without a solution.
    objective: float | None
    #: No solution is better.
    bound: float | None
    gap: float | None
    #: Your own nodes or names of sets; an edge is a tuple of two nodes.
    solution: list[Any]
    #: Whether the objective comes from a sample.
    estimated: bool
    #: Why the instance or the solution is infeasible.
    reason: str | None
    problem: str
    method: str
    seconds: float
    details: dict[str, Any]
    notes: list[str]

    def __init__(self, fields: dict[str, Any], text: str, labels: Labels) -> None:
        for holder in (fields, *fields.get("solutions", ())):
            holder["solution"] = [labels.item(element) for element in holder["solution"]]
        super().__init__({"bound": None, "gap": None} | fields, text)
        self._has_edges = [isinstance(item, tuple) and item not in labels for item in self.solution]

    def __repr__(self) -> str:
        shown = ("status", "objective", "bound", "solution")
        return f"Result({', '.join(f'{name}={getattr(self, name)!r}' for name in shown)})"

    def _repr_html_(self) -> str:
        names = ("problem", "method", "status", "reason", "objective", "bound", "gap", "estimated")
        fields = self.to_dict()
        rows = [(name, fields[name]) for name in names if fields.get(name) is not None]
        return _html([*rows, *self.details.items(), ("solution", self.solution)])

    def to_frame(self) -> Any:
        """The solution as a pandas frame, with the column `item`, or `source` and `target`."""
        rows = [
            {"source": item[0], "target": item[1]} if is_edge else {"item": item}
            for item, is_edge in zip(self.solution, self._has_edges, strict=True)
        ]
        return _data_frame(rows, None if rows else ["item"])


class Comparison(_Fields):
    """Several methods on one instance, for one k or many."""

    #: One for each method and k. Each has `k` and `gap_to_reference` too.
    results: list[Result]

    _COLUMNS = ("k", "method", "status", "objective", "gap_to_reference", "reference", "seconds")

    def __init__(self, fields: dict[str, Any], text: str, labels: Labels) -> None:
        results = [
            Result(
                row | {"k": row["parameters"].get("budget"), "reference": step["reference"]},
                "",
                labels,
            )
            for step in fields.pop("comparisons", None) or [fields]
            for row in step["results"]
        ]
        super().__init__(fields | {"results": results}, text)

    def __repr__(self) -> str:
        return self._text.rstrip()

    def __iter__(self) -> Iterator[Result]:
        return iter(self.results)

    def __len__(self) -> int:
        return len(self.results)

    def __getitem__(self, method: str) -> Result:
        """The result of a method, if there is one k."""
        found = [result for result in self.results if result.method == method]
        if len(found) != 1:
            raise KeyError(f"{method!r} has {len(found)} results")
        return found[0]

    def _rows(self) -> list[dict[str, Any]]:
        return [{name: getattr(row, name) for name in self._COLUMNS} for row in self.results]

    def _repr_html_(self) -> str:
        return _html((row.values() for row in self._rows()), self._COLUMNS)

    def to_frame(self) -> Any:
        """A pandas frame with a row for each method and k."""
        return _data_frame(self._rows())


class Verification(_Fields):
    """Whether a certificate holds. It is true if it does."""

    verified: bool
    #: Why it does not.
    reason: str | None

    def __bool__(self) -> bool:
        return self.verified

    def __repr__(self) -> str:
        return f"Verification(verified={self.verified!r}, reason={self.reason!r})"
