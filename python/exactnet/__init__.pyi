# Written by scripts/python-stubs from the options of the command line. Do not edit.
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

class _Shared(TypedDict, total=False):
    certificate: _Path | None
    plot: _Path | Iterable[_Path] | Mapping[str, object] | None
    assignments: _Path | Iterable[_Path] | Mapping[str, object] | None
    format: str | float | None
    weighted: bool | None
    weight_column: str | float | None
    strengths: bool | None
    source_column: str | float | None
    target_column: str | float | None
    coordinates: _Table | None
    directed: bool | None
    undirected: bool | None
    reverse: bool | None
    largest_component: bool | Literal["strong"] | None
    largest_strong_component: bool | None
    encoding: str | float | None
    method: str | float | None
    backend: Literal["highs", "cbc", "microlp", "scip", "gurobi"] | None
    solver_option: _Path | Iterable[_Path] | Mapping[str, object] | None
    solver_log: _Path | None
    solutions: int | None
    time_limit: float | None
    gap: float | None
    threads: int | None
    seed: int | None
    start: _List | None
    no_warm_start: bool | None
    no_reduce: bool | None
    output: _Path | None
    verbose: bool | None

def closeness(
    data: Any = ...,
    *,
    k: int | None = ...,
    fixed: _List | None = ...,
    candidates: _List | None = ...,
    demand: _Table | None = ...,
    initial: Literal["greedy", "grow-shrink"] | None = ...,
    epsilon: float | None = ...,
    all_columns: bool | None = ...,
    require: _Path | Iterable[_Path] | Mapping[str, object] | None = ...,
    **options: Unpack[_Shared],
) -> Result: ...
def median(
    data: Any = ...,
    *,
    costs: Any = ...,
    points: Any = ...,
    k: int | None = ...,
    fixed: _List | None = ...,
    candidates: _List | None = ...,
    demand: _Table | None = ...,
    metric: Literal["euclidean", "floor", "round", "manhattan", "haversine"] | None = ...,
    sites: _Table | None = ...,
    capacity: str | float | None = ...,
    require: _Path | Iterable[_Path] | Mapping[str, object] | None = ...,
    **options: Unpack[_Shared],
) -> Result: ...
def group_harmonic(
    data: Any = ...,
    *,
    k: int | None = ...,
    fixed: _List | None = ...,
    candidates: _List | None = ...,
    demand: _Table | None = ...,
    metric: Literal["euclidean", "floor", "round", "manhattan", "haversine"] | None = ...,
    sites: _Table | None = ...,
    require: _Path | Iterable[_Path] | Mapping[str, object] | None = ...,
    **options: Unpack[_Shared],
) -> Result: ...
def center(
    data: Any = ...,
    *,
    costs: Any = ...,
    points: Any = ...,
    k: int | None = ...,
    fixed: _List | None = ...,
    candidates: _List | None = ...,
    demand: _Table | None = ...,
    metric: Literal["euclidean", "floor", "round", "manhattan", "haversine"] | None = ...,
    sites: _Table | None = ...,
    require: _Path | Iterable[_Path] | Mapping[str, object] | None = ...,
    **options: Unpack[_Shared],
) -> Result: ...
def service(
    data: Any = ...,
    *,
    costs: Any = ...,
    points: Any = ...,
    radius: float,
    k: int | None = ...,
    times: int | None = ...,
    fixed: _List | None = ...,
    candidates: _List | None = ...,
    demand: _Table | None = ...,
    metric: Literal["euclidean", "floor", "round", "manhattan", "haversine"] | None = ...,
    sites: _Table | None = ...,
    require: _Path | Iterable[_Path] | Mapping[str, object] | None = ...,
    **options: Unpack[_Shared],
) -> Result: ...
def set_cover(
    data: Any = ...,
    *,
    costs: Any = ...,
    at_least: int | None = ...,
    k: int | None = ...,
    fixed: _List | None = ...,
    candidates: _List | None = ...,
    require: _Path | Iterable[_Path] | Mapping[str, object] | None = ...,
    **options: Unpack[_Shared],
) -> Result: ...
def delay(
    data: Any = ...,
    *,
    k: int | None = ...,
    beta: float | None = ...,
    trips: _Table | None = ...,
    upgrade: Literal["nodes", "edges", "both"] | None = ...,
    node_delays: _Table | None = ...,
    upgraded_delay: str | float | None = ...,
    fixed: _List | None = ...,
    no_connectors: bool | None = ...,
    candidates: _List | None = ...,
    objective: Literal["noticeable", "total"] | None = ...,
    samples: str | float | None = ...,
    evaluation_samples: str | float | None = ...,
    require: _Path | Iterable[_Path] | Mapping[str, object] | None = ...,
    **options: Unpack[_Shared],
) -> Result: ...
def coverage(
    data: Any = ...,
    *,
    group: _List,
    k: int | None = ...,
    candidates: _List | None = ...,
    pairs: _Table | None = ...,
    samples: str | float | None = ...,
    epsilon: float | None = ...,
    evaluation_vertices: int | None = ...,
    metrics: bool | None = ...,
    require: _Path | Iterable[_Path] | Mapping[str, object] | None = ...,
    **options: Unpack[_Shared],
) -> Result: ...
def betweenness(
    data: Any = ...,
    *,
    group: _List,
    k: int | None = ...,
    candidates: _List | None = ...,
    pairs: _Table | None = ...,
    samples: str | float | None = ...,
    epsilon: float | None = ...,
    evaluation_vertices: int | None = ...,
    metrics: bool | None = ...,
    require: _Path | Iterable[_Path] | Mapping[str, object] | None = ...,
    **options: Unpack[_Shared],
) -> Result: ...
def harmonic(
    data: Any = ...,
    *,
    target: Hashable,
    k: int | None = ...,
    candidates: _List | None = ...,
    alpha: float | None = ...,
    iterations: int | None = ...,
    epsilon: float | None = ...,
    require: _Path | Iterable[_Path] | Mapping[str, object] | None = ...,
    **options: Unpack[_Shared],
) -> Result: ...
def information(
    data: Any = ...,
    *,
    target: Hashable,
    k: int,
    candidates: _List | None = ...,
    samples: int | None = ...,
    epsilon: float | None = ...,
    walk_length: int | None = ...,
    **options: Unpack[_Shared],
) -> Result: ...
def kcore(
    data: Any = ...,
    *,
    core: int,
    k: int | None = ...,
    candidates: _List | None = ...,
    epsilon: float | None = ...,
    samples: int | None = ...,
    require: _Path | Iterable[_Path] | Mapping[str, object] | None = ...,
    **options: Unpack[_Shared],
) -> Result: ...
def hide(
    data: Any = ...,
    *,
    leaders: _List,
    followers: int,
    measure: Literal["degree", "core"] | None = ...,
    **options: Unpack[_Shared],
) -> Result: ...
def influence(
    data: Any = ...,
    *,
    actions: _Table,
    time_format: str | float | None = ...,
    sources: _List,
    candidates: _List | None = ...,
    k: int | None = ...,
    per_vertex: int | None = ...,
    remove: Literal["edges", "vertices"] | None = ...,
    samples: int | None = ...,
    steps: int | None = ...,
    gradient_samples: int | None = ...,
    credit: Literal["equal", "learned", "column"] | None = ...,
    require: _Path | Iterable[_Path] | Mapping[str, object] | None = ...,
    **options: Unpack[_Shared],
) -> Result: ...
def augment_path(
    data: Any = ...,
    *,
    source: Hashable,
    target: Hashable,
    max_length: float | None = ...,
    pagerank: bool | None = ...,
    active: _List | None = ...,
    deaths: int | None = ...,
    **options: Unpack[_Shared],
) -> Result: ...
def augment_connect(
    data: Any = ...,
    *,
    terminals: _List | None = ...,
    active: _List | None = ...,
    deaths: int | None = ...,
    **options: Unpack[_Shared],
) -> Result: ...
def augment_reach(
    data: Any = ...,
    *,
    source: Hashable,
    reach: int,
    active: _List | None = ...,
    deaths: int | None = ...,
    **options: Unpack[_Shared],
) -> Result: ...
def augment_spread(
    data: Any = ...,
    *,
    spread: float,
    spread_unit: Literal["vertices", "opt-one"] | None = ...,
    probability: str | float | None = ...,
    samples: int | None = ...,
    active: _List | None = ...,
    deaths: int | None = ...,
    **options: Unpack[_Shared],
) -> Result: ...
