"""The commands as functions."""

import inspect
import json
import os
import time
import warnings
from collections.abc import Callable, Iterable
from typing import Any

from . import _native, _options
from ._catalogue import Problem, find
from ._data import Data
from ._results import Comparison, ExactnetWarning, Result, Verification

Method = str | Callable[..., Iterable[Any]]


def _run(command: str, problem: Problem, data: Data) -> tuple[dict[str, Any], str]:
    """The result as fields and as text. Warnings point at the caller of this function's caller."""
    function = problem.function_name if command == "solve" else f"{command} of {problem.name}"
    words = _options.words(problem.options[command], data, function)
    try:
        result, notes, interrupted = data.call.run([command, problem.name, *words, "--", data.file])
    except ValueError as error:
        raise ValueError(data.located(str(error))) from None
    if result is None:
        raise KeyboardInterrupt if interrupted else TimeoutError("time ran out before a result")
    if interrupted:
        notes.append("interrupted; this is the best result so far")
    for note in data.notes + notes:
        warnings.warn(data.located(note), ExactnetWarning, stacklevel=3)
    return json.loads(result[0]), result[1]


def solver(problem: Problem) -> Callable[..., Result]:
    def solve(data: Any = None, **options: Any) -> Result:
        given = Data(_native.Call(), problem, data, options)
        return Result(*_run("solve", problem, given), given.labels)

    return solve


def evaluate(problem: Any, data: Any = None, solution: Any = None, **options: Any) -> Result:
    """Check and score a solution from scratch.

    `problem` is a function such as `exactnet.closeness`, or its name; `data` and `options` are as
    for that function. `solution` is nodes, edges or a `Result`. The status is `feasible`, or
    `infeasible` with a `reason`.
    """
    entry = find(problem)
    given = Data(_native.Call(), entry, data, options | {"solution": solution})
    return Result(*_run("evaluate", entry, given), given.labels)


def verify(
    problem: Any, data: Any = None, *, certificate: str | os.PathLike[str], **options: Any
) -> Verification:
    """Check the proof that a call with `certificate=` wrote, for the same data and options."""
    entry = find(problem)
    given = Data(_native.Call(), entry, data, options | {"certificate": certificate})
    fields, text = _run("verify", entry, given)
    return Verification({"reason": None} | fields, text)


def compare(
    problem: Any,
    data: Any = None,
    *,
    methods: Iterable[Method] | dict[str, Method] | None = None,
    **options: Any,
) -> Comparison:
    """Set heuristics beside the exact method.

    `problem` is a function such as `exactnet.closeness`, or its name; `data` and `options` are as
    for that function, and `k` may be several numbers. `methods` holds names and functions, or
    maps names to functions; by default it is every heuristic.

    A function gets the data, and by keyword those of `options` that it has a parameter for. It
    returns nodes or edges. It is timed, and its solution is evaluated from scratch.
    """
    entry = find(problem)
    if "budget" in options:
        options["k"] = options.pop("budget")
    budgets: list[int | None] = [None]
    if isinstance(options.get("k"), Iterable) and not isinstance(options["k"], str):
        options["k"] = list(options["k"])
        budgets = options["k"]
    given = Data(_native.Call(), entry, data, dict(options))
    if data is None:
        data = next(options[name] for name in entry.extras if options.get(name) is not None)
    if isinstance(methods, str) or callable(methods):
        methods = [methods]
    named = (
        methods.items()
        if isinstance(methods, dict)
        else [(getattr(m, "__name__", str(m)), m) for m in methods or ()]
    )
    if len(dict(named)) < len(named):
        raise ValueError("two methods have one name; give methods as a dict from names to them")
    for name, method in named:
        for k in budgets if callable(method) else ():
            _ask(name, method, data, options if k is None else options | {"k": k}, given, k)
    if named:
        own = [method for _, method in named if isinstance(method, str)]
        given.options["methods"] = own or options.get("method", "exact")
    return Comparison(*_run("compare", entry, given), given.labels)


def _ask(
    name: str, method: Any, data: Any, options: dict[str, Any], given: Data, k: int | None
) -> None:
    parameters = list(inspect.signature(method).parameters.values())
    takes_any = any(parameter.kind == parameter.VAR_KEYWORD for parameter in parameters)
    names = {parameter.name for parameter in parameters}
    first = parameters[0].name if parameters else None
    wanted = {
        key: value for key, value in options.items() if (takes_any or key in names) and key != first
    }
    started = time.perf_counter()
    answer = method(data, **wanted)
    items = answer.solution if isinstance(answer, Result) else list(answer)
    seconds = time.perf_counter() - started
    given.call.add_answer(name, k, [given.labels.ends(item) for item in items], seconds)
