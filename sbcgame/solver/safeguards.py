"""How far CP-SAT is believed. Its solutions are checked, but "there is none" and its bounds cannot be.

The presolve of release 9.15 loses solutions once sums pass 2**31 (google/or-tools issue 5293). The setting
that avoids that fault leaves rarer ones on long numbers, so there a second search does without any presolve.
"""

from collections.abc import Mapping
from typing import TypeAlias

Settings: TypeAlias = Mapping[str, int | str]

LONG = 1 << 30
_ALWAYS: Settings = {"presolve_inclusion_work_limit": 0, "absolute_gap_limit": 0}
# Bounds on long numbers can creep towards each other a unit at a time, and every step is remembered.
_IF_LONG: Settings = {"max_memory_in_mb": 1024}


def searches(settings: Settings, widest: int) -> list[Settings]:
    """The settings of the searches that must agree, for a program whose widest sum has this range."""
    chosen = {"num_workers": 1, **settings, **_ALWAYS}
    if widest < LONG:
        return [chosen]
    return [{**_IF_LONG, **chosen, "cp_model_presolve": presolve} for presolve in (True, False)]
