"""Other readings of the paper. What goes wrong with them shows why the definitions are as they are."""

from collections.abc import Callable
from functools import partial
from itertools import combinations
from math import inf

import sbcgame
from sbcgame import Partition
from sbcgame_sbc.concepts.fne1 import fne1
from sbcgame_sbc.paper.lemmas import lemma5
from sbcgame_sbc.paper.trials import Case, Claim, Trials


def _strong_in_sizes(case: Case, partition: Partition, delta: bool = False) -> bool:
    """Whether no cover is lighter than each of its members' bins.

    With `delta`, an uncovered bin is infinite.
    """
    game = case.game
    home = {p: inf if delta and not game.covers(b) else game.total(b) for b in partition for p in b}
    groups = (group for size in game.players for group in combinations(game.players, size + 1))
    return not any(game.volume <= game.total(group) < min(home[p] for p in group) for group in groups)


def _implies_fne3(among: Callable[[Case], list[Partition]], delta: bool, case: Case) -> Trials:
    """Try whether each of the partitions `among(case)` that is `_strong_in_sizes` is an FNE(III)."""
    for partition in among(case):
        if _strong_in_sizes(case, partition, delta):
            yield case.instability("fne3", partition, "stable in that sense, but ")


def _strong_nash_exists(case: Case) -> Trials:
    stable = any(sbcgame.check(case.game, p, "strong-nash", shortcuts=False) for p in case.partitions)
    yield None if stable else case.against("no partition is stable under strong-nash")


def _one_welfare(case: Case) -> Trials:
    """Try whether each two strong equilibria of the game have the same welfare."""
    for one, other in combinations(case.equilibria("sne"), 2):
        why = f"this SNE has welfare {case.welfare(one)}, and the SNE {other} has {case.welfare(other)}"
        yield None if case.welfare(one) == case.welfare(other) else case.against(why, one)


def _any_start(case: Case) -> Trials:
    """Try whether each reasonable partition from which nobody migrates is an FNE(I)."""
    for partition in case.reasonable:
        if not any(fne1(case.game, partition)):
            yield case.instability("fne1", partition, "nobody migrates, yet it is ")


_reading = partial(Claim, kind="other reading")
_LITERAL = "section 6, to the letter"
_GUESS = "not in the paper"

CLAIMS = [
    _reading(
        "literal-lemma-5",
        _LITERAL,
        "Lemma 5 holds if the SNE's condition takes the leftover at its size, and not as infinite.",
        "partition",
        partial(lemma5, is_strong=_strong_in_sizes),
    ),
    _reading(
        "literal-sne-implies-fne3",
        _LITERAL,
        "SNE => FNE(III) holds if the SNE's condition takes the leftover at its size.",
        "partition",
        partial(_implies_fne3, lambda case: case.reasonable, False),
    ),
    _reading(
        "unreasonable-sne-implies-fne3",
        _LITERAL,
        "SNE => FNE(III) holds if an SNE need not be reasonable.",
        "partition",
        partial(_implies_fne3, lambda case: case.partitions, True),
    ),
    _reading(
        "strong-nash-exists",
        _GUESS,
        "An SNE still exists if a group may also join existing bins, which would give SNE => NE.",
        "game",
        _strong_nash_exists,
    ),
    _reading("sne-welfare-unique", _GUESS, "All SNEs of a game have one welfare.", "pair", _one_welfare),
    _reading(
        "fne1-from-reasonable",
        _GUESS,
        "The FNE(I) dynamics also end in an FNE(I) from a start that is only reasonable.",
        "resting partition",
        _any_start,
    ),
]
