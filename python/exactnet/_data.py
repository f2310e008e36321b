"""Hands graphs, matrices, data frames and sets to the solver, without importing their packages."""

import json
import math
import os
import re
from array import array
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

from . import _native
from ._catalogue import Problem
from ._labels import Labels, plain

Edge = tuple[Any, Any, Mapping[Any, Any]]


def package(value: object) -> str:
    """The package of the value's class, or of the class that this extends."""
    known = ("networkx", "igraph", "networkit", "scipy", "numpy", "geopandas", "pandas", "polars")
    packages = (kind.__module__.partition(".")[0] for kind in type(value).__mro__)
    return next((name for name in packages if name in known), "")


def is_frame(value: object) -> bool:
    return hasattr(value, "columns") and package(value) in ("pandas", "geopandas", "polars")


def frame_text(frame: Any, *, index: bool) -> str:
    return str(frame.write_csv() if package(frame) == "polars" else frame.to_csv(index=index))


def _scalars(attributes: Mapping[Any, Any]) -> dict[str, Any]:
    values = ((str(name), plain(value)) for name, value in attributes.items())
    return {name: value for name, value in values if isinstance(value, (str, int, float))}


def _bytes(values: Any, dtype: str) -> bytes:
    return bytes(values.astype(dtype).tobytes())


class Data:
    """Puts the main data into a call. It takes the options that it has used out of `options`."""

    def __init__(
        self, call: _native.Call, problem: Problem, data: Any, options: dict[str, Any]
    ) -> None:
        self.call = call
        self.options = options
        #: The name of the main file.
        self.file = "the graph"
        #: Of what a solution is made of.
        self.labels = Labels()
        #: Of what has a demand, if that is something else.
        self.clients: Labels | None = None
        self.notes: list[str] = []
        self._records: list[Any] = []
        extras = {name: options.pop(name, None) for name in problem.extras}
        costs = extras.get("costs")
        is_cover = problem.name == "set-cover"
        given = [data, extras.get("points"), None if is_cover else costs]
        if sum(value is not None for value in given) != 1:
            others = "" if is_cover else "".join(f" or {name}=" for name in extras)
            raise TypeError(f"{problem.function_name} takes exactly one of: the data{others}")
        if is_cover and isinstance(data, (Mapping, list, tuple)):
            self._sets(data, costs)
        elif is_cover and costs is not None:
            raise TypeError("costs= goes with a dict or a list of sets")
        elif costs is not None:
            self._costs(costs)
        elif data is None:
            self._points(extras["points"])
        elif is_cover and package(data) in ("numpy", "scipy"):
            self._incidences(data)
        else:
            self._any(data, takes_costs="points" in extras)
            if is_cover and self.file == "the graph":
                options.setdefault("format", "domination")
        if "points" in extras:
            self._sites(options.get("sites"))

    def located(self, message: str) -> str:
        """Names the node or the edge in place of the line that it was handed over on."""

        def record(found: re.Match[str]) -> str:
            position = int(found[1]) - 2
            if 0 <= position < len(self._records):
                return f"the graph, at {self._records[position]!r}"
            return "the graph"

        return re.sub(r"^the graph, line (\d+)", record, message)

    def _any(self, data: Any, *, takes_costs: bool) -> None:
        origin = package(data)
        if isinstance(data, (str, os.PathLike)):
            self.file = os.fsdecode(data)
        elif origin == "networkx":
            nodes = dict(data.nodes(data=True))
            self._graph(nodes, data.edges(data=True), data.is_directed(), data.is_multigraph())
        elif origin == "igraph":
            self._igraph(data)
        elif origin == "networkit":
            weighted = data.isWeighted()
            edges = (
                (u, v, {"weight": w} if weighted else {}) for u, v, w in data.iterEdgesWeights()
            )
            self._graph({node: {} for node in data.iterNodes()}, edges, data.isDirected(), None)
        elif is_frame(data):
            self._frame(data)
        elif origin not in ("scipy", "numpy") or data.ndim != 2:
            raise TypeError(
                "expected a NetworkX, igraph or NetworKit graph, a matrix, a data frame or a path, "
                f"not {type(data).__name__}"
            )
        elif data.shape[0] == data.shape[1]:
            self._adjacencies(data)
        elif takes_costs:
            self._costs(data)
        else:
            raise ValueError(
                f"a matrix of shape {data.shape} is no graph; median, center and service take "
                "clients by sites as costs=, and coordinates as points="
            )

    def _text(self, name: str, content: str) -> None:
        self.file = name
        self.call.add_file(name, content)

    def _igraph(self, graph: Any) -> None:
        names = graph.vs["name"] if "name" in graph.vs.attributes() else []
        if len(set(names)) != graph.vcount():
            names = range(graph.vcount())
        nodes = dict(zip(names, (vertex.attributes() for vertex in graph.vs), strict=True))
        edges = ((names[edge.source], names[edge.target], edge.attributes()) for edge in graph.es)
        self._graph(nodes, edges, graph.is_directed(), graph.has_multiple())

    def _graph(
        self,
        nodes: Mapping[Any, Mapping[Any, Any]],
        edges: Iterable[Edge],
        directed: bool,
        multigraph: bool | None,
    ) -> None:
        """A graph with attributes goes as node-link JSON, so the rules for files hold for it."""
        self.labels = Labels(nodes)
        listed = list(edges)
        position = {node: at for at, node in enumerate(nodes)}
        if multigraph is None:
            pairs = {(u, v) if directed else frozenset((u, v)) for u, v, _ in listed}
            multigraph = len(pairs) < len(listed)
        if not (multigraph or any(nodes.values()) or any(rest or u == v for u, v, rest in listed)):
            tails, heads = (array("I", (position[edge[end]] for edge in listed)) for end in (0, 1))
            self.call.set_graph(self.labels.texts, tails.tobytes(), heads.tobytes(), None, directed)
            return
        texts = self.labels.texts
        encode = json.JSONEncoder().encode
        vertices = (
            encode({**_scalars(attributes), "id": text})
            for text, attributes in zip(texts, nodes.values(), strict=True)
        )
        links = (
            encode({**_scalars(rest), "source": texts[position[u]], "target": texts[position[v]]})
            for u, v, rest in listed
        )
        kind = f'"directed": {encode(directed)}, "multigraph": {encode(multigraph)}'
        lists = [",\n".join(vertices), ",\n".join(links)]
        self._text("the graph", f'{{{kind}, "nodes": [\n{lists[0]}], "links": [\n{lists[1]}]}}')
        self._records = [*nodes, *(edge[:2] for edge in listed)]

    def _adjacencies(self, matrix: Any) -> None:
        """A zero is no edge, and a matrix that is not symmetric is directed."""
        if package(matrix) == "scipy":
            entries = matrix.tocsr(copy=True)
            entries.sum_duplicates()
            entries.eliminate_zeros()
            directed = (entries != entries.T).nnz > 0
            entries = entries.tocoo()
            tails, heads, values = entries.row, entries.col, entries.data
        else:
            dense = getattr(matrix, "A", matrix)  # The array behind a numpy.matrix.
            directed = bool((dense != dense.T).any())
            tails, heads = dense.nonzero()
            values = dense[tails, heads]
        is_kept = (values != math.inf) & (directed | (tails <= heads))
        tails, heads, values = tails[is_kept], heads[is_kept], values[is_kept]
        if (tails == heads).any():
            self.notes.append("dropped the loops on the matrix's diagonal")
        weighted = self.options.get("weighted") or self.options.get("strengths")
        if not weighted and (values != 1).any():
            self.notes.append("ignored the matrix's values; weighted=True reads lengths")
        lengths = _bytes(values, "float64") if weighted else None
        self.labels = Labels.numbered(matrix.shape[0])
        ends = _bytes(tails, "uint32"), _bytes(heads, "uint32")
        self.call.set_graph(self.labels.texts, *ends, lengths, directed)

    def _frame(self, frame: Any) -> None:
        content, self.labels = _spelled_out(frame)
        self._text("the data frame", content)

    def _sites(self, sites: Any) -> None:
        """Points to choose among, if the data are only the clients."""
        if sites is None:
            return
        self.clients, self.labels = self.labels, Labels()
        if not isinstance(sites, (str, os.PathLike)):
            content, self.labels = _spelled_out(sites) if is_frame(sites) else _listed(sites)
            self.options["sites"] = "<sites>"
            self.call.add_file("<sites>", content)

    def _costs(self, costs: Any) -> None:
        """Clients by sites. NaN, infinity or an entry that is not stored means "cannot serve"."""
        is_table = is_frame(costs) and (
            package(costs) == "polars" or not _is_matrix(costs, self.options)
        )
        if is_table or isinstance(costs, (str, os.PathLike)):
            self._any(costs, takes_costs=True)
            self.options.setdefault("format", "costs")
            return
        self.file = "the costs"
        if is_frame(costs):
            self.clients, self.labels = Labels(costs.index), Labels(costs.columns)
            costs = costs.to_numpy(dtype="float64", na_value=math.nan)
        if package(costs) == "scipy":
            stored = costs.tocoo()
            shape = costs.shape
            entries = (
                _bytes(stored.row, "uint32"),
                _bytes(stored.col, "uint32"),
                _bytes(stored.data, "float64"),
            )
        else:
            shape, values = _dense(costs)
            rows = b"".join(array("I", [row]).tobytes() * shape[1] for row in range(shape[0]))
            entries = rows, array("I", range(shape[1])).tobytes() * shape[0], values
        if self.clients is None:
            self.clients, self.labels = Labels.numbered(shape[0]), Labels.numbered(shape[1])
        self.call.set_costs((self.clients.texts, self.labels.texts), *entries)

    def _points(self, points: Any) -> None:
        self.options.setdefault("format", "points")
        if is_frame(points) or isinstance(points, (str, os.PathLike)):
            self._any(points, takes_costs=False)
            return
        content, self.labels = _listed(points)
        self._text("the points", content)

    def _sets(self, sets: Any, costs: Any) -> None:
        named = sets if isinstance(sets, Mapping) else dict(enumerate(sets))
        if any(isinstance(members, (str, bytes)) for members in named.values()):
            raise TypeError("a set is a collection of elements, not a string")
        members = [list(elements) for elements in named.values()]
        self.labels = Labels(named)
        elements = Labels(dict.fromkeys(element for own in members for element in own))
        prices = (
            {}
            if costs is None
            else dict(costs.items() if hasattr(costs, "items") else zip(named, costs, strict=True))
        )
        if unknown := [name for name in prices if name not in named]:
            raise ValueError(f"costs= names {unknown[0]!r}, which is no set")
        system = {
            self.labels.text(name): {"elements": [elements.text(element) for element in own]}
            | ({"cost": float(prices[name])} if name in prices else {})
            for name, own in zip(named, members, strict=True)
        }
        self._text("the sets", json.dumps(system))
        self.options.setdefault("format", "json")

    def _incidences(self, matrix: Any) -> None:
        """Elements by sets, as in the integer program."""
        sets: list[list[int]] = [[] for _ in range(matrix.shape[1])]
        rows, columns = matrix.nonzero()
        for row, column in zip(rows.tolist(), columns.tolist(), strict=True):
            sets[column].append(row)
        if bare := set(range(matrix.shape[0])).difference(rows.tolist()):
            raise ValueError(f"row {min(bare)} of the matrix is in no set; drop it")
        self._sets(sets, None)


class _Spelled(Labels):
    """In a table, `1` and `1.0` are two labels, so a node goes by its own spelling."""

    @property
    def is_ordered(self) -> bool:
        return False

    def text(self, node: Any) -> str:
        return str(plain(node))


def _spelled_out(frame: Any) -> tuple[str, Labels]:
    """A frame as its CSV or GeoJSON. Any of its cells may be a label."""
    is_geographic = package(frame) == "geopandas"
    columns = [frame[name] for name in frame.columns if str(frame[name].dtype) != "geometry"]
    nodes = {}
    for values in (frame.columns, getattr(frame, "index", ()), *columns):
        cells = (plain(value) for value in values if isinstance(value, Hashable))
        nodes.update({str(cell).strip(): cell for cell in cells})
    content = frame.to_json() if is_geographic else frame_text(frame, index=True)
    return content, _Spelled(nodes.values(), list(nodes))


def _listed(points: Any) -> tuple[str, Labels]:
    places = points if isinstance(points, Mapping) else dict(enumerate(points))
    labels = Labels(places)
    return points_text(places, labels), labels


def points_text(places: Mapping[Any, Any], labels: Labels) -> str:
    rows = ["id,x,y"]
    for node, position in places.items():
        if len(position) != 2:
            raise ValueError(f"a point has two coordinates, and {node!r} has {len(position)}")
        label = labels.text(node).replace('"', '""')
        rows.append(f'"{label}",{float(position[0])!r},{float(position[1])!r}')
    return "\n".join(rows)


def _is_matrix(frame: Any, options: Mapping[str, Any]) -> bool:
    """Whether a frame of costs has a column for each site, rather than a row for each pair."""
    sides = {"site", "client", "facility", "customer", "origin", "destination", "source", "from"}
    names = {str(name).lower().removesuffix("_id") for name in frame.columns}
    has_words = any(dtype.kind not in "fiu" for dtype in frame.dtypes)
    return not (has_words or names & sides or "demand" in names or options.get("source_column"))


def _dense(matrix: Any) -> tuple[tuple[int, int], bytes]:
    if package(matrix) == "numpy" and matrix.ndim == 2:
        return matrix.shape, _bytes(matrix, "float64")
    rows = [array("d", (math.nan if cost is None else cost for cost in row)) for row in matrix]
    widths = {len(row) for row in rows}
    if len(widths) != 1:
        raise ValueError("costs= needs a row for each client, all of one length")
    return (len(rows), widths.pop()), b"".join(row.tobytes() for row in rows)
