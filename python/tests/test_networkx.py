"""The conversions that the docstrings give."""

import itertools

import networkx as nx
import pytest

import exactnet

CLUB = nx.Graph(nx.karate_club_graph().edges)


def test_closeness_is_the_best_by_networkx() -> None:
    result = exactnet.closeness(nx.karate_club_graph(), k=2)
    best = max(
        nx.group_closeness_centrality(CLUB, pair) for pair in itertools.combinations(CLUB, 2)
    )
    assert result.status == "optimal"
    assert result.details["closeness"] == pytest.approx(best)


def test_networkx_measures_distances_to_the_group() -> None:
    graph = nx.cycle_graph(6, nx.DiGraph)
    graph.add_edges_from([(0, 3), (0, 4)])
    ours = exactnet.evaluate(exactnet.closeness, graph, [0], k=1, reverse=True)
    assert ours.details["closeness"] == pytest.approx(nx.group_closeness_centrality(graph, [0]))
    harmonic = exactnet.evaluate("group-harmonic", graph, [0], k=1, reverse=True)
    assert harmonic.objective == pytest.approx(nx.harmonic_centrality(graph)[0])


def test_harmonic() -> None:
    graph = nx.gnp_random_graph(12, 0.3, seed=1, directed=True)
    result = exactnet.harmonic(graph, target=0, k=1)
    graph.remove_edges_from(result.solution)
    assert result.objective == pytest.approx(nx.harmonic_centrality(graph)[0])


def test_information() -> None:
    result = exactnet.information(CLUB, target=0, k=1)
    rest = nx.restricted_view(CLUB, [], result.solution)
    assert result.objective == pytest.approx(len(CLUB) * nx.information_centrality(rest)[0])


def test_betweenness() -> None:
    graph = nx.cycle_graph(8)
    result = exactnet.betweenness(graph, group=[0], k=1)
    graph.add_edges_from(result.solution)
    assert result.objective == pytest.approx(
        nx.group_betweenness_centrality(graph, [0], normalized=False)
    )


def test_kcore() -> None:
    result = exactnet.kcore(CLUB, core=3, k=2)
    rest = nx.restricted_view(CLUB, [], result.solution).copy()
    assert result.objective == len(nx.k_core(CLUB, 3)) - len(nx.k_core(rest, 3)) > 0
