"""The script that runs CP-SAT. It reads a line of parameters and one of model, and reports in JSON lines."""

import json
import math
import os
import sys
from threading import Thread


def _report(values: list[int] | None, bound: float, complete: bool = False) -> None:
    sys.stdout.write(json.dumps({"values": values, "bound": bound, "complete": complete}) + "\n")
    sys.stdout.flush()


def _whole(bound: float) -> float:
    """The objective is whole, so rounding to the nearest keeps a lower bound valid."""
    return round(bound) if math.isfinite(bound) else -math.inf


def _end_with_parent() -> None:
    os.read(0, 1)
    os._exit(0)


def main() -> None:
    # `cp_model` itself would load pandas, which takes ten times as long.
    from ortools.sat.python import cp_model_helper as sat

    class Reporter(sat.SolutionCallback):  # type: ignore[misc]
        def OnSolutionCallback(self) -> None:
            _report(list(self.Response().solution), _whole(self.BestObjectiveBound()))

    parameters, model, solver, reporter = (
        sat.SatParameters(),
        sat.CpModelProto(),
        sat.SolveWrapper(),
        Reporter(),
    )
    if not (parameters.parse_text_format(input()) and model.parse_text_format(input())):
        sys.exit("a setting or the program cannot be read")
    Thread(target=_end_with_parent, daemon=True).start()
    solver.set_parameters(parameters)
    solver.add_solution_callback(reporter)
    solver.add_best_bound_callback(lambda bound: _report(None, _whole(bound)))
    response = solver.solve(model)
    if response.status == sat.OPTIMAL:
        _report(list(response.solution), response.inner_objective_lower_bound, complete=True)
    elif response.status == sat.INFEASIBLE:
        _report(None, math.inf, complete=True)
    else:
        sys.exit(f"{response.status.name} {' '.join(response.solution_info.split())}")


if __name__ == "__main__":
    main()
