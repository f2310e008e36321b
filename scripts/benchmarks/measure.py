"""Run one exactnet command and print a Markdown row: measure.py LABEL COMMAND..."""

import json
import resource
import subprocess
import sys
import time


def summary(output: str, exit_code: int) -> str:
    try:
        result = json.loads(output)
    except ValueError:
        return f"exit code {exit_code}"
    parts = [result["status"]] if "status" in result else []
    for field in ("objective", "bound", "vertices", "edges"):
        if result.get(field) is not None and not (field == "bound" and result["status"] == "optimal"):
            parts.append(f"{field} {result[field]:.8g}")
    return ", ".join(parts + ["estimated"] * bool(result.get("estimated")))


def main() -> None:
    label, *command = sys.argv[1:]
    started = time.monotonic()
    run = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=False)
    wall = time.monotonic() - started
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    cpu, megabytes = usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6
    print(f"| {label} | {wall:.2f} s | {cpu:.2f} s | {megabytes:.0f} MB | {summary(run.stdout, run.returncode)} |")


if __name__ == "__main__":
    main()
