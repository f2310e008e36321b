"""The p-median problem beside other tools: median.py spopt|published EXACTNET POINT_FOLDER WORK

Distances are rounded down, as in the literature. All times are CPU seconds on one thread.
"""

import importlib
import math
import os
import random
import sys
import time
from pathlib import Path

from timing import solve

LIMIT_SECONDS = float(os.environ.get("LIMIT", "60"))
SAMPLE_SIZES = (250, 500, 1000)
SAMPLE_SITES = 10
# Sites, optimum and seconds, from Duran-Mateluna, Ales and Elloumi, "An efficient Benders
# decomposition for the p-median problem".
PUBLISHED: dict[str, list[tuple[int, int, float]]] = {
    "rl1304.tsp": [(5, 3099073, 2.8), (10, 2134295, 15.4), (50, 795012, 1.5), (500, 97024, 0.4)],
    "fl1400.tsp": [(10, 100601, 0.4), (100, 15962, 2.1), (200, 8806, 26.9)],
    "u1432.tsp": [(20, 588766, 5.8), (100, 243793, 3.0), (500, 93200, 0.3)],
    "pcb3038.tsp": [(5, 1777835, 55), (10, 1211704, 18), (500, 134798, 4)],
    "rl5934.tsp": [(10, 9792218, 1864), (500, 972799, 44), (1000, 558167, 45)],
    "usa13509.tsp.gz": [(10, 398561730, 755), (50, 157819849, 646), (4000, 9905715, 50)],
    "sw24978.tsp.gz": [(10, 22670073, 1037), (10000, 305998, 60)],
    "ch71009.tsp.gz": [(60000, 167565, 135)],
}


def arguments(path: Path, sites: int) -> list[str]:
    return ["median", str(path), "-k", str(sites), "--metric", "floor"]


def with_spopt(points: list[tuple[float, float]]) -> tuple[float, float]:
    """The optimum, and the time to build and solve the model."""
    numpy, pulp, locate = map(importlib.import_module, ("numpy", "pulp", "spopt.locate"))
    costs = numpy.array([[math.floor(math.dist(a, b)) for b in points] for a in points])
    started = time.process_time()
    model = locate.PMedian.from_cost_matrix(costs, numpy.ones(len(points)), SAMPLE_SITES)
    model.solve(pulp.HiGHS(msg=False, threads=1, gapRel=0), results=False)
    return round(model.problem.objective.value()), time.process_time() - started


def beside_spopt(binary: str, folder: Path, work: Path) -> None:
    lines = (folder / "rl1304.tsp").read_text().split("NODE_COORD_SECTION")[1].splitlines()
    cities = [(float(row[1]), float(row[2])) for row in map(str.split, lines) if len(row) == 3]
    print("| points | optimum | spopt on HiGHS | exactnet | ratio |")
    print("| --: | --: | --: | --: | --: |")
    for size in SAMPLE_SIZES:
        points = random.Random(size).sample(cities, size)
        path = work / f"rl1304-{size}.csv"
        rows = (f"p{number},{x},{y}\n" for number, (x, y) in enumerate(points))
        path.write_text("name,x,y\n" + "".join(rows))
        ours = solve(binary, arguments(path, SAMPLE_SITES), LIMIT_SECONDS)
        optimum, seconds = with_spopt(points)
        ours.require(optimum)
        ratio = seconds / ours.seconds
        print(f"| {size} | {optimum} | {seconds:.1f} s | {ours} | {ratio:.0f} |", flush=True)


def beside_published(binary: str, folder: Path) -> None:
    print("| points | k | optimum | `exact` | Benders, published |")
    print("| --- | --: | --: | --: | --: |")
    for name, rows in PUBLISHED.items():
        for sites, optimum, seconds in rows:
            ours = solve(binary, arguments(folder / name, sites), LIMIT_SECONDS)
            ours.require(optimum)
            stem = name.split(".")[0]
            print(f"| {stem} | {sites} | {optimum} | {ours} | {seconds} s |", flush=True)


def main() -> None:
    table, binary, folder, work = sys.argv[1:]
    if table == "spopt":
        beside_spopt(binary, Path(folder), Path(work))
    else:
        beside_published(binary, Path(folder))


if __name__ == "__main__":
    main()
