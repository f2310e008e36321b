"""Closeness on the graphs of Ternes's thesis: closeness_paper.py EXACTNET GRAPH_FOLDER

Proves k = 1 to 20, then sets k = 50 and 100 beside the better local search of its Table A.1.
"""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

LIMIT_SECONDS = 60
WANTED_GAP = 0.005
# The farness at k = 50 and k = 100 in Table A.1, which leaves out the smallest graph.
PUBLISHED: dict[str, tuple[int, ...]] = {
    "out.contiguous-usa": (),
    "out.arenas-jazz": (148, 98),
    "ca-netscience.mtx": (335, 279),
    "robot24c1_mat5.edges": (354, 304),
    "reptilia-tortoise-network-fi.txt": (619, 442),
    "econ-beause.edges": (457, 407),
    "bio-diseasome.edges": (540, 416),
    "soc-wiki-Vote.edges": (1099, 914),
    "ca-CSphd.edges": (1567, 1175),
    "econ-mahindas.edges": (1619, 1390),
    "bio-yeast.edges": (2559, 1968),
    "econ-orani678.edges": (2572, 2472),
    "inf-openflights.edges": (4122, 3523),
    "ca-GrQc.edges": (8572, 7046),
    "inf-power.edges": (17525, 13846),
    "ca-Erdos992.edges": (9077, 7410),
    "soc-advogato.edges": (6785, 6237),
    "bio-dmela.edges": (13524, 12049),
    "ia-escorts-dynamic.edges": (17802, 15936),
    "ca-HepPh.edges": (21824, 19462),
    "soc-anybeat.edges": (15934, 15137),
    "econ-poli-large.edges": (30836, 26025),
    "ca-AstroPh.edges": (33546, 30131),
    "ca-CondMat.edges": (48157, 43342),
}


def solve(binary: str, path: Path, k: int, seconds: int) -> Any:
    command = [binary, "solve", "closeness", str(path), "-k", str(k), "--largest-component"]
    command += ["--time-limit", str(seconds), "--json", "--quiet"]
    return json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)


def large_group(binary: str, path: Path, k: int, published: int) -> str:
    """The result under the shortest of three time limits that meets both aims."""
    for seconds in (3, 15, LIMIT_SECONDS):
        result = solve(binary, path, k, seconds)
        if result["gap"] <= WANTED_GAP and result["objective"] <= published:
            break
    proof = "optimal" if result["status"] == "optimal" else f"gap {result['gap']:.2%}"
    farness = result["objective"]
    return f"{farness} ({farness - published:+}), {proof}, {result['seconds']:.1f} s"


def main() -> None:
    binary, folder = sys.argv[1], Path(sys.argv[2])
    print("| graph | proven of 20 | mean | slowest | k = 50 | k = 100 |")
    print("| --- | ---: | ---: | ---: | --- | --- |")
    for name, published in PUBLISHED.items():
        results = [solve(binary, folder / name, k, LIMIT_SECONDS) for k in range(1, 21)]
        times = [result["seconds"] for result in results]
        cells = [
            name.removeprefix("out.").split(".")[0],
            str(sum(result["status"] == "optimal" for result in results)),
        ]
        cells += [f"{sum(times) / len(times):.3f} s", f"{max(times):.3f} s"]
        cells += [
            large_group(binary, folder / name, k, best) for k, best in zip((50, 100), published)
        ] or ["", ""]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
