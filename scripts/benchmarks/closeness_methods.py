"""The exact methods side by side: closeness_methods.py EXACTNET GRAPH_FOLDER BACKEND...

Each cell has the CPU seconds on each back end, and a dash where the limit came first.
"""

import os
import re
import sys
from pathlib import Path

from closeness_paper import PUBLISHED
from timing import solve

LIMIT_SECONDS = float(os.environ.get("LIMIT", "20"))
METHODS = ("ilp-ind", "grover", "grover-lp")


def main() -> None:
    binary, folder, *backends = sys.argv[1:]
    print(f"Seconds on {' / '.join(backends)}.\n")
    print(f"| graph | optimum | {' | '.join(f'`{method}`' for method in METHODS)} | `exact` |")
    print("| --- |" + " --: |" * (len(METHODS) + 2))
    for name in filter(re.compile(os.environ.get("GRAPHS", "")).search, PUBLISHED):
        job = ["closeness", str(Path(folder) / name), "-k", "10", "--largest-component"]
        exact = solve(binary, job, LIMIT_SECONDS)
        optimum = exact.result["objective"]
        cells = [name.removeprefix("out.").split(".")[0], str(optimum)]
        for method in METHODS:
            times = []
            for backend in backends:
                run = solve(binary, [*job, "--method", method, "--backend", backend], LIMIT_SECONDS)
                if exact.is_proven:
                    run.require(optimum)
                times.append(f"{run.seconds:.2f}" if run.is_proven else "–")
            cells.append(" / ".join(times))
        print(f"| {' | '.join(cells)} | {exact} |", flush=True)


if __name__ == "__main__":
    main()
