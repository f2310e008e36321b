"""Time exactnet against NetworKit and against its own GROVER: peers.py EXACTNET GRAPH...

exactnet is timed as a whole process and NetworKit for its solve alone, on one thread at k = 10.
"""

import json
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import networkit

GROUP_SIZE = 10
REPEATS = 5
GROVER_LIMIT_SECONDS = 120


@dataclass
class Timed:
    seconds: float
    farness: float
    finished: bool = True

    def __str__(self) -> str:
        return (
            f"{self.seconds:.3f} s, {self.farness:.0f}"
            if self.finished
            else f"over {GROVER_LIMIT_SECONDS} s"
        )


def run_exactnet(binary: str, path: Path, method: str) -> Timed:
    command = [binary, "solve", "closeness", str(path), "-k", str(GROUP_SIZE), "--method", method]
    command += ["--threads", "1", "--time-limit", str(GROVER_LIMIT_SECONDS), "--json", "--quiet"]
    started = time.perf_counter()
    result = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    return Timed(
        time.perf_counter() - started, result["objective"], result["stopped"] == "finished"
    )


def run_networkit(path: Path) -> Timed:
    graph = networkit.graphio.EdgeListReader(" ", 0, "%", continuous=False).read(str(path))
    started = time.perf_counter()
    greedy = networkit.centrality.GroupCloseness(graph, GROUP_SIZE)
    greedy.run()
    search = networkit.centrality.GroupClosenessLocalSearch(graph, greedy.groupMaxCloseness())
    search.run()
    seconds = time.perf_counter() - started
    return Timed(seconds, greedy.computeFarness(search.groupMaxCloseness()))


def median(runs: list[Timed]) -> Timed:
    return sorted(runs, key=lambda run: run.seconds)[len(runs) // 2]


def main() -> None:
    binary, paths = sys.argv[1], [Path(name) for name in sys.argv[2:]]
    networkit.setNumberOfThreads(1)
    print(f"| graph | NetworKit {networkit.__version__} | `local-search` | `exact` | `grover` |")
    print("| --- | ---: | ---: | ---: | ---: |", flush=True)
    rows = []
    for path in paths:
        # In turns, so that a change in the machine's speed hits all alike.
        turns = [
            {"peer": run_networkit(path)}
            | {name: run_exactnet(binary, path, name) for name in ("local-search", "exact")}
            for _ in range(REPEATS)
        ]
        row = {name: median([turn[name] for turn in turns]) for name in turns[0]}
        row["grover"] = run_exactnet(binary, path, "grover")
        rows.append(row)
        print(f"| {path.stem} | {' | '.join(map(str, row.values()))} |", flush=True)
    print()
    for slow, fast in (("peer", "exact"), ("peer", "local-search"), ("grover", "exact")):
        ratio = statistics.geometric_mean(row[slow].seconds / row[fast].seconds for row in rows)
        over = "" if all(row[slow].finished for row in rows) else "over "
        print(f"{fast} is {over}{ratio:.1f} times faster than {slow}")
    excess = statistics.mean(row["local-search"].farness / row["peer"].farness - 1 for row in rows)
    print(f"local-search's farness against the peer's: {excess:+.3%}")


if __name__ == "__main__":
    main()
