"""Print the median run of a command as a Markdown row: measure.py LABEL REPEATS COMMAND..."""

import json
import os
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
        if result.get(field) is not None and not (
            field == "bound" and result["status"] == "optimal"
        ):
            parts.append(f"{field} {result[field]:.8g}")
    return ", ".join(parts + ["estimated"] * bool(result.get("estimated")))


def run_once(command: list[str]) -> tuple[float, str]:
    """The wall time, and the cells of the row."""
    started = time.monotonic()
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as run:
        assert run.stdout is not None
        output = run.stdout.read()
        # The usage of this child alone: a total would include the work of a launcher such as pyenv.
        _, status, usage = os.wait4(run.pid, 0)
        run.returncode = os.waitstatus_to_exitcode(status)
    wall = time.monotonic() - started
    cpu, megabytes = usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6
    return (
        wall,
        f"{wall:.2f} s | {cpu:.2f} s | {megabytes:.0f} MB | {summary(output, run.returncode)}",
    )


def main() -> None:
    label, repeats, *command = sys.argv[1:]
    runs = sorted(run_once(command) for _ in range(int(repeats)))
    print(f"| {label} | {runs[len(runs) // 2][1]} |")


if __name__ == "__main__":
    main()
