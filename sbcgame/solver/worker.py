"""The script that runs CP-SAT in a process of its own, as `process.py` starts it.

It reads a line of parameters and one of model, and prints a line of JSON for each solution or bound. It
imports nothing of sbcgame, so that it starts quickly.
"""

import json
import math
import os
import sys
import time
from threading import Thread

_BYTES_PER_CHARACTER = 200  # of a model's text: room for what the solver makes of it


def _report(values: list[int] | None, bound: float, complete: bool = False) -> None:
    sys.stdout.write(json.dumps({"values": values, "bound": bound, "complete": complete}) + "\n")
    sys.stdout.flush()


def _whole(bound: float) -> float:
    """The objective is whole, so rounding to the nearest keeps a lower bound valid."""
    return round(bound) if math.isfinite(bound) else -math.inf


def _end_with_parent() -> None:
    """Exit when standard input closes, which it does when the parent process ends."""
    os.read(0, 1)
    os._exit(0)


def _memory_in_use() -> int:
    """In bytes. Linux lets a process inherit its parent's peak, so there the present size is read."""
    from resource import RUSAGE_SELF, getpagesize, getrusage

    try:
        with open("/proc/self/statm") as sizes:
            return int(sizes.read().split()[1]) * getpagesize()
    except OSError:
        bytes_per_unit = 1 if sys.platform == "darwin" else 1024
        return getrusage(RUSAGE_SELF).ru_maxrss * bytes_per_unit


def _end_beyond(allowance: int) -> None:
    """Exit once this process has grown by so many bytes. CP-SAT ignores its limit while it propagates."""
    if sys.platform == "win32":
        return
    start = _memory_in_use()
    while _memory_in_use() - start < allowance:
        time.sleep(0.05)
    os.write(1, b"memory overflow\n")
    os._exit(1)


def main() -> None:
    """Solve one program. The last line is a complete report, "stopped" at a limit of work, or an error."""
    # `cp_model` itself would load pandas, which takes ten times as long.
    from ortools.sat.python import cp_model_helper as sat

    class Reporter(sat.SolutionCallback):  # type: ignore[misc]
        def OnSolutionCallback(self) -> None:
            _report(list(self.Response().solution), _whole(self.BestObjectiveBound()))

    parameters = sat.SatParameters()
    model = sat.CpModelProto()
    solver = sat.SolveWrapper()
    reporter = Reporter()
    settings = input()
    program = input()
    if not (parameters.parse_text_format(settings) and model.parse_text_format(program)):
        sys.exit("a setting or the program cannot be read")
    Thread(target=_end_with_parent, daemon=True).start()
    if "max_memory_in_mb" in settings:
        allowance = (parameters.max_memory_in_mb << 20) + _BYTES_PER_CHARACTER * len(program)
        Thread(target=_end_beyond, args=(allowance,), daemon=True).start()
    solver.set_parameters(parameters)
    solver.add_solution_callback(reporter)
    solver.add_best_bound_callback(lambda bound: _report(None, _whole(bound)))
    response = solver.solve(model)
    if response.status == sat.OPTIMAL:
        _report(list(response.solution), response.inner_objective_lower_bound, complete=True)
    elif response.status == sat.INFEASIBLE:
        _report(None, math.inf, complete=True)
    elif response.status in (sat.FEASIBLE, sat.UNKNOWN) and "max_deterministic_time" in settings:
        print("stopped", flush=True)
    else:
        sys.exit(f"{response.status.name} {' '.join(response.solution_info.split())}")


if __name__ == "__main__":
    main()
