"""Every kind of data gives the same answer, in the caller's own objects."""

import itertools
import math
from pathlib import Path
from typing import Any

import geopandas
import igraph
import networkit
import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse

import exactnet

ROADS = [(0, 1, 2.0), (0, 2, 4.0), (1, 2, 1.5), (2, 3, 3.0)]
COSTS = [[2, 9, 9], [0, 7, 7], [3, 4, 10], [7, 0, 10], [7, 10, 0], [8, 1, 9]]


def roads() -> Any:
    graph = nx.Graph()
    graph.add_weighted_edges_from(ROADS)
    return graph


def kit() -> Any:
    graph = networkit.Graph(4, weighted=True)
    for edge in ROADS:
        graph.addEdge(*edge)
    return graph


@pytest.mark.parametrize(
    "data",
    [
        roads(),
        nx.MultiGraph(roads()),
        igraph.Graph(edges=[e[:2] for e in ROADS], edge_attrs={"weight": [e[2] for e in ROADS]}),
        kit(),
        nx.to_scipy_sparse_array(roads()),
        scipy.sparse.coo_matrix(nx.to_numpy_array(roads())),
        nx.to_numpy_array(roads()),
        nx.to_pandas_edgelist(roads()),
        nx.to_pandas_adjacency(roads()),
    ],
    ids=lambda data: type(data).__name__,
)
def test_one_weighted_graph_in_every_form(data: Any) -> None:
    result = exactnet.closeness(data, k=1, weighted=True, candidates=[0, 2, 3])
    assert (result.status, result.objective, result.solution) == ("optimal", 8, [2])
    assert type(result.solution[0]) is int


def test_a_path_gives_strings(tmp_path: Path) -> None:
    path = tmp_path / "-roads.txt"
    path.write_text("1 2\n2 3\n")
    assert exactnet.closeness(path, k=1).solution == ["2"]
    assert exactnet.closeness(str(path), k=2, fixed=[1]).objective == 1


@pytest.mark.parametrize(
    "nodes",
    [
        [(0, 0), (0, 1), (1, 1)],
        [1, "1", 1.5],
        ["a,b", " c\n", "@d"],
        [object(), frozenset("a"), ""],
        ["source", "NA", "#x"],
    ],
)
@pytest.mark.parametrize("attributes", [{}, {"kind": "road"}])
def test_any_node_comes_back_as_itself(nodes: list[Any], attributes: dict[str, str]) -> None:
    graph = nx.Graph()
    nx.add_path(graph, nodes, **attributes)
    assert exactnet.closeness(graph, k=1).solution[0] is nodes[1]
    assert exactnet.closeness(graph, k=1, fixed=[nodes[2]]).solution == [nodes[2]]
    assert exactnet.closeness(graph, k=1, demand={nodes[0]: 5}).solution == [nodes[0]]
    (edge,) = exactnet.harmonic(graph, target=nodes[0], k=1).solution
    assert set(edge) == set(nodes[:2])
    assert exactnet.evaluate("harmonic", graph, [edge], target=nodes[0], k=1).objective == 0


def test_demands_in_every_form() -> None:
    graph = roads()
    people = {0: 120, 1: 40, 2: 75, 3: 300}
    nx.set_node_attributes(graph, people, "people")
    frame = pd.DataFrame({"node": [3, 2, 1, 0], "people": [300, 75, 40, 120]})
    for demand in (people, "people", pd.Series(people), np.array([120, 40, 75, 300]), frame):
        result = exactnet.closeness(graph, k=1, weighted=True, demand=demand)
        assert (result.objective, result.solution) == (1185, [3])


def test_costs_are_clients_by_sites() -> None:
    best = min(
        sum(min(row[a], row[b]) for row in COSTS) for a, b in itertools.combinations(range(3), 2)
    )
    for costs in (COSTS, np.array(COSTS), np.asfortranarray(COSTS)):
        result = exactnet.median(costs=costs, k=2)
        assert (result.objective, result.solution) == (best, [0, 1])
    frame = pd.DataFrame(COSTS, columns=["x", "y", "z"], index=list("abcdef"))
    assert exactnet.median(costs=frame, k=1, demand={"e": 1}).solution == ["z"]
    rows = frame.stack().rename_axis(["client", "site"]).reset_index(name="cost")
    assert exactnet.median(costs=rows, k=2).objective == best
    assert exactnet.median(costs=[[1, math.inf], [math.nan, 1]], k=1).status == "infeasible"


def test_points() -> None:
    places = [(0, 0), (3, 4), (6, 8)]
    assert exactnet.center(points=np.array(places), k=1).objective == 5
    assert exactnet.median(pd.DataFrame(places, columns=["x", "y"]), k=1).solution == [1]
    sites = {"near": (0, 1), "far": (6, 9)}
    assert exactnet.median(points=places, sites=sites, k=1, demand=[0, 0, 1]).solution == ["far"]
    shapes = geopandas.points_from_xy(*zip(*places, strict=True))
    frame = geopandas.GeoDataFrame({"name": list("abc")}, geometry=shapes, crs=2056)
    result = exactnet.median(frame, k=1)
    assert (result.objective, result.solution) == (10, ["b"])


def test_sets() -> None:
    sets: dict[Any, Any] = {("n", 1): {1, 2}, "south": range(3, 5), 7: [1, 2, 3, 4]}
    assert exactnet.set_cover(sets).solution == [7]
    assert exactnet.set_cover(sets, costs={("n", 1): 1, "south": 1, 7: 2.5}).solution == [
        ("n", 1),
        "south",
    ]
    assert exactnet.set_cover(np.array([[1, 0], [1, 1]])).solution == [0]
    assert exactnet.set_cover(nx.star_graph(4)).solution == [0]
    assert exactnet.set_cover(roads()).solution == [2]


def test_a_table_of_candidates_carries_requirements() -> None:
    table = {node: {"cost": 9 if node == 2 else 1} for node in range(5)}
    for candidates in (table, pd.DataFrame.from_dict(table, orient="index")):
        result = exactnet.closeness(nx.path_graph(5), candidates=candidates, require="cost<=1")
        assert result.objective == 7


def test_trips_and_actions() -> None:
    matrix = np.zeros((4, 4))
    matrix[0, 3] = 2
    for trips in ({(0, 3): 2}, [(0, 3, 2)], matrix):
        result = exactnet.delay(roads(), weighted=True, k=1, trips=trips, objective="total")
        assert result.objective == 7
    log = [(0, "film", 1), (1, "film", 2)]
    assert exactnet.influence(nx.DiGraph([(0, 1)]), actions=log, sources=[0], k=1).solution == [
        (0, 1)
    ]
