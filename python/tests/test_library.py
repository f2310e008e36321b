"""Errors, warnings, threads, results, stubs and the command."""

import inspect
import json
import os
import pickle
import re
import runpy
import signal
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

import networkx as nx
import pytest

import exactnet
from exactnet import _describe

ROOT = Path(__file__).parents[2]
COMMAND = Path(sys.executable).with_name("exactnet")


def test_errors_are_those_of_the_command_line() -> None:
    path = nx.path_graph(["ash", "elm", "oak"])
    with pytest.raises(ValueError, match="unknown label 'elmm'; the nearest: 'elm'"):
        exactnet.closeness(path, k=1, fixed=["elmm"])
    with pytest.raises(ValueError, match="--budget"):
        exactnet.closeness(path, k=-1)
    with pytest.raises(TypeError, match="did you mean 'time_limit'"):
        exactnet.closeness(path, k=1, timelimit=1)  # type: ignore[call-arg]
    with pytest.raises(TypeError, match="not int"):
        exactnet.closeness(7, k=1)
    nx.set_edge_attributes(path, {("ash", "elm"): 1, ("elm", "oak"): -1}, "weight")
    with pytest.raises(ValueError, match=r"at \('elm', 'oak'\): the length '-1' is negative"):
        exactnet.closeness(path, k=1, weighted=True)


def test_notes_are_warnings_and_nothing_is_printed(capfd: pytest.CaptureFixture[str]) -> None:
    with pytest.warns(exactnet.ExactnetWarning, match="dropped 1 loop") as caught:
        exactnet.closeness(nx.Graph([(0, 0), (0, 1)]), k=1)
    assert caught[0].filename == __file__
    assert capfd.readouterr() == ("", "")


def test_infeasible_is_a_result() -> None:
    result = exactnet.closeness(nx.Graph([(0, 1), (2, 3)]), k=1)
    assert (result.status, result.objective, result.solution) == ("infeasible", None, [])
    assert result.reason


def test_ctrl_c_keeps_the_best_result() -> None:
    # The timer can fire only if the solver has released the GIL.
    graph = nx.hypercube_graph(9)
    timer = threading.Timer(2, os.kill, (os.getpid(), signal.SIGINT))
    timer.start()
    with pytest.warns(exactnet.ExactnetWarning, match="interrupted"):
        result = exactnet.set_cover(graph, time_limit=120)
    assert (result.status, result.stopped) == ("feasible", "interrupted")
    assert nx.is_dominating_set(graph, result.solution)


def test_a_result_shows_itself() -> None:
    result = exactnet.closeness(nx.path_graph(["a", "<b>", "c"]), k=1)
    assert "&lt;b&gt;" in result._repr_html_()
    assert "optimal" in str(result)
    assert result.to_frame().to_dict("list") == {"item": ["<b>"]}
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()
    edges = exactnet.harmonic(nx.DiGraph([(1, 0)]), target=0, k=1).to_frame()
    assert edges.to_dict("list") == {"source": [1], "target": [0]}


def test_compare_scores_your_own_function() -> None:
    def first(graph: Any, k: int) -> list[int]:
        return list(graph)[:k]

    def stranger(graph: Any) -> list[int]:
        return [99]

    graph = nx.path_graph(5)
    one = exactnet.compare(exactnet.closeness, graph, k=1, methods=["greedy", first, stranger])
    assert [row.method for row in one] == ["exact", "greedy", "first", "stranger"]
    assert (one["first"].objective, one["stranger"].status) == (10, "unknown")
    assert one["first"].gap_to_reference == pytest.approx(4 / 6)
    many = exactnet.compare("closeness", graph, k=range(1, 3), methods={"mine": first}).to_frame()
    assert list(zip(many.k, many.method, many.objective, strict=True)) == [
        (1, "exact", 6),
        (1, "mine", 10),
        (2, "exact", 3),
        (2, "mine", 6),
    ]


def test_a_certificate_holds_only_for_its_instance(tmp_path: Path) -> None:
    proof = tmp_path / "proof"
    exactnet.set_cover(nx.path_graph(7), certificate=proof)
    assert exactnet.verify("set-cover", nx.path_graph(7), certificate=proof)
    other = exactnet.verify("set-cover", nx.cycle_graph(7), certificate=proof)
    assert not other
    assert other.reason


def test_the_stubs_have_the_options_of_the_command_line() -> None:
    stubs = Path(exactnet.__file__).with_suffix(".pyi").read_text()
    assert stubs == _describe.stubs(), "run scripts/python-stubs"
    assert "time_limit" in inspect.signature(exactnet.closeness).parameters
    assert "group_closeness_centrality" in (exactnet.closeness.__doc__ or "")


def test_the_command_has_highs_and_can_start_itself(tmp_path: Path) -> None:
    def run(*words: str | Path) -> str:
        return subprocess.run(
            [COMMAND, *words], capture_output=True, text=True, check=True, cwd=tmp_path
        ).stdout

    listed = json.loads(run("list", "--json"))
    assert "highs" in listed["backends"]
    for problem in listed["problems"]:
        assert callable(getattr(exactnet, problem["name"].replace("-", "_")))
    (tmp_path / "g.txt").write_text("a b\nb c\n")
    (tmp_path / "s.toml").write_text(
        'schema = 1\n[[study]]\nproblem = "closeness"\ninstances = ["g.txt"]\n'
        'methods = ["exact"]\noptions = { k = 1 }\n'
    )
    run("bench", "s.toml", "--output", "out")
    assert any('"optimal"' in path.read_text() for path in tmp_path.rglob("*.jsonl"))


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_in_the_manual_run(
    page: str, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    (tmp_path / "instances").symlink_to(ROOT / "instances")
    monkeypatch.chdir(tmp_path)
    examples = re.findall(r"(?ms)^```python\n(.*?)^```", (ROOT / page).read_text())
    assert examples or page == "README.md"
    Path("examples.py").write_text("\n".join(examples))
    runpy.run_path("examples.py")
