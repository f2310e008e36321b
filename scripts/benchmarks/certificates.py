"""Print a Markdown table of the cost of certificates: certificates.py BINARY GRAPHS WORK [K...]"""

import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path

from closeness_paper import PUBLISHED

TIME_LIMIT = "30"


def timed(*command: str) -> tuple[float, bool]:
    """The wall time, and whether the result is a proven optimum."""
    started = time.monotonic()
    run = subprocess.run([*command, "--json", "--quiet"], capture_output=True, check=True)
    return time.monotonic() - started, json.loads(run.stdout)["status"] == "optimal"


def main() -> None:
    binary, graphs, work, *budgets = sys.argv[1:]
    proof = Path(work) / "proof.txt"
    print("| graph | certified | solve | with certificate | verify | largest file |")
    print("| --- | --: | --: | --: | --: | --: |")
    for name in filter(re.compile(os.environ.get("ONLY", "")).search, PUBLISHED):
        runs = []
        sizes = []
        for k in budgets or map(str, range(1, 21)):
            job = ["closeness", str(Path(graphs) / name), "-k", k, "--largest-component"]
            certified = [*job, "--certificate", str(proof)]
            plain = timed(binary, "solve", *job)
            written = timed(binary, "solve", *certified, "--time-limit", TIME_LIMIT)
            runs.append((plain, written, timed(binary, "verify", *certified)))
            sizes.append(proof.stat().st_size)
        means = [f"{sum(run[step][0] for run in runs) / len(runs):.2f} s" for step in range(3)]
        proven = f"{sum(run[2][1] for run in runs)} of {len(runs)}"
        cells = [Path(name).stem, proven, *means, f"{max(sizes) / 1e6:.2f} MB"]
        print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
