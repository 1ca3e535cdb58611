"""How far CP-SAT is believed. Its solutions are checked, but "there is none" and its bounds cannot be.

The presolve of release 9.15 has called a feasible program of 33 variables infeasible (google/or-tools issue
5274), and loses solutions once sums pass 2**31 (issue 5293). So at any size a second search does without
presolve, and a claim counts only when both have made it.
"""

from collections.abc import Mapping
from typing import TypeAlias

Settings: TypeAlias = Mapping[str, int | str]

_ALWAYS: Settings = {"presolve_inclusion_work_limit": 0, "absolute_gap_limit": 0}
# Bounds on long numbers can creep towards each other a unit at a time, and every step is remembered. Below
# this range that ends in time, and a limit would only stop large programs that need their memory.
_LONG = 1 << 20
_IF_LONG: Settings = {"max_memory_in_mb": 1024}


def searches(settings: Settings, widest: int) -> list[Settings]:
    """The settings of the searches that must agree, for a program whose widest sum has this range."""
    chosen = {"num_workers": 1, **settings, **_ALWAYS}
    if widest >= _LONG:
        chosen = {**_IF_LONG, **chosen}
    without_presolve = {**chosen, "cp_model_presolve": False}
    if not chosen.get("cp_model_presolve", True):
        return [without_presolve]
    return [{**chosen, "cp_model_presolve": True}, without_presolve]
