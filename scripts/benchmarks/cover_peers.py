"""Run exactnet, and general solvers on its plain model, and print a Markdown table.

exactnet is timed with its reading, and the others for their solves alone.
"""

import argparse
import json
import math
import multiprocessing
import re
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

COVERS = {
    "railway": ["rail516.txt.gz", "rail582.txt.gz"],
    "random": ["scpnrf1.txt.gz", "scpnrg1.txt.gz"],
    "combinatorial": ["stein45.hgr", "scpclr10.txt"],
    "PACE dense": ["pace2025-hs-001.hgr.gz"],
    "PACE satisfiability": ["pace2025-hs-009.hgr.gz"],
    "PACE sparse": ["pace2025-hs-077.hgr.gz"],
}
STEINER = ["hc7u.stp", "w3c571.stp"]


@dataclass
class Result:
    objective: float
    bound: float
    seconds: float

    def __str__(self) -> str:
        # All costs are whole, so every solver's bound is rounded up.
        bound = math.ceil(max(self.bound, 0) - 1e-6)
        if self.objective > 1e19:
            return f"none, bound {bound}"
        if bound >= round(self.objective):
            return f"**{self.objective:.0f}** in {self.seconds:.1f} s"
        return f"{self.objective:.0f}, bound {bound}"


def highs(model: str, limit: float, threads: int) -> Result:
    import highspy

    solver = highspy.Highs()
    options = {"output_flag": False, "time_limit": limit, "threads": threads, "mip_rel_gap": 0.0}
    for name, value in options.items():
        solver.setOptionValue(name, value)
    solver.readModel(model)
    started = time.monotonic()
    solver.run()
    info = solver.getInfo()
    return Result(info.objective_function_value, info.mip_dual_bound, time.monotonic() - started)


def scip(model: str, limit: float, _threads: int) -> Result:
    import pyscipopt

    solver = pyscipopt.Model()
    solver.hideOutput()
    solver.readProblem(model)
    solver.setParam("limits/time", limit)
    started = time.monotonic()
    solver.optimize()
    return Result(solver.getPrimalbound(), solver.getDualbound(), time.monotonic() - started)


def cp_sat(model: str, limit: float, threads: int) -> Result:
    from ortools.linear_solver.python import model_builder

    built = model_builder.Model()
    built.import_from_mps_file(model)
    solver = model_builder.Solver("sat")
    solver.set_time_limit_in_seconds(limit)
    solver.set_solver_specific_parameters(f"num_workers:{threads}")
    started = time.monotonic()
    status = solver.solve(built)
    seconds = time.monotonic() - started
    if status.name not in ("OPTIMAL", "FEASIBLE"):
        return Result(math.inf, 0, seconds)
    return Result(solver.objective_value, solver.best_objective_bound, seconds)


PEERS: dict[str, Callable[[str, float, int], Result]] = {
    "HiGHS": highs,
    "SCIP": scip,
    "CP-SAT": cp_sat,
}


def cells(binary: str, problem: str, file: Path, limit: float, threads: int) -> list[str]:
    job = [problem, str(file), "--quiet"]
    limits = ["--time-limit", str(limit), "--threads", str(threads)]
    ours = json.loads(subprocess.check_output([binary, "solve", *job, *limits, "--json"]))
    row = [str(Result(ours["objective"], ours["bound"] or 0, ours["seconds"]))]
    with tempfile.TemporaryDirectory() as folder:
        model = f"{folder}/model.mps"
        subprocess.run([binary, "export", *job, "--output", model], check=True, capture_output=True)
        for peer in PEERS.values():
            # A process each: highspy and ortools hold different builds of one library.
            with multiprocessing.Pool(1) as pool:
                pending = pool.apply_async(peer, (model, limit, threads))
                try:
                    row.append(str(pending.get(3 * limit + 10)))
                except multiprocessing.TimeoutError:
                    row.append("overran")
    return row


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary")
    parser.add_argument("data", type=Path)
    parser.add_argument("--limit", type=float, required=True)
    parser.add_argument("--threads", type=int, required=True)
    parser.add_argument("--only", default=".")
    options = parser.parse_args()
    jobs = [
        (family, "set-cover", options.data / "setcover" / "hard" / name)
        for family, names in COVERS.items()
        for name in names
    ]
    jobs += [("Steiner", "augment-connect", options.data / "steiner" / name) for name in STEINER]
    print(f"| family | instance | exactnet | {' | '.join(PEERS)} |")
    print("| --- " * (3 + len(PEERS)) + "|")
    for family, problem, file in jobs:
        if re.search(options.only, family):
            row = cells(options.binary, problem, file, options.limit, options.threads)
            print(f"| {family} | {file.name.split('.')[0]} | {' | '.join(row)} |", flush=True)


if __name__ == "__main__":
    main()
