"""One proof on one thread, timed in CPU seconds."""

import json
import resource
import subprocess
from dataclasses import dataclass
from typing import Any


@dataclass
class Timed:
    result: Any
    seconds: float

    @property
    def is_proven(self) -> bool:
        return bool(self.result["status"] == "optimal")

    def require(self, optimum: float) -> None:
        """Stops the benchmark if the run contradicts a known minimum."""
        bound = self.result["bound"] or 0
        if bound > optimum or (self.result["objective"] or optimum) < optimum:
            raise SystemExit(f"the optimum is {optimum}, against {self.result}")

    def __str__(self) -> str:
        gap = self.result["gap"]
        left = "" if self.is_proven else ", no bound" if gap is None else f", gap {gap:.3%}"
        return f"{self.seconds:.2f} s{left}"


def children_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def solve(binary: str, arguments: list[str], limit: float) -> Timed:
    command = [binary, "solve", *arguments, "--threads", "1", "--time-limit", str(limit)]
    before = children_seconds()
    ran = subprocess.run([*command, "--json", "--quiet"], stdout=subprocess.PIPE, check=False)
    return Timed(json.loads(ran.stdout), children_seconds() - before)
