"""Checks that each shortcut agrees with the definition."""

from collections import Counter
from collections.abc import Callable, Iterable
from fractions import Fraction
from operator import gt, lt

import attrs

from sbcgame.errors import NoEquilibrium
from sbcgame.exact import from_sympy, to_text
from sbcgame.games.symmetry import symmetry_of
from sbcgame.moves.deviation import Deviation
from sbcgame.partition import PartitionLike
from sbcgame.parts import Concept, Shortcut
from sbcgame.testing.case import Case, Mismatch

_STARTS = 8  # of a `solve` shortcut in each game; more take longer, and meet rarer faults


def agrees(case: Case, shortcut: Shortcut, concept: Concept | None) -> None:
    """Raise `Mismatch` if the shortcut takes this game and contradicts the definition."""
    if not shortcut.handles(case.game):
        return
    if concept is None:
        if shortcut.task == "welfare":
            _welfare(case, shortcut)
        else:
            _extreme(case, shortcut, None)
        return
    try:
        _CHECKS[shortcut.task](case, shortcut, concept)
    except NoEquilibrium:
        example = next(iter(case.stable(concept)), None)
        if example:
            raise Mismatch(f"it says that no equilibrium exists, but {example} is one") from None


def _verdict(stable: bool) -> str:
    return "stable" if stable else "not stable"


def _welfare(case: Case, shortcut: Shortcut) -> None:
    """A `welfare` shortcut must give each partition's welfare, unless it declines."""
    for partition, welfare in case.welfare.items():
        claimed = shortcut(case.game, partition)
        if claimed is not NotImplemented and from_sympy(claimed) != welfare:
            raise Mismatch(f"it gives {partition} the welfare {to_text(claimed)}, not {to_text(welfare)}")


def _check(case: Case, shortcut: Shortcut, concept: Concept) -> None:
    """A `check` shortcut must give the definition's verdict, and one of the definition's deviations."""
    for partition in case.partitions:
        fault = shortcut(case.game, partition)
        stable = partition in case.stable(concept)
        if fault is NotImplemented:
            continue
        if (fault is None) != stable:
            raise Mismatch(f"it answers {fault!r} for {partition}, which is {_verdict(stable)}")
        if isinstance(fault, Deviation):
            defined = (
                move for move in case.plainly(concept).faults(partition) if isinstance(move, Deviation)
            )
            if not any(move.movers == fault.movers and move.result == fault.result for move in defined):
                raise Mismatch(f"the definition does not yield its deviation from {partition}: {fault}")


def _solve(case: Case, shortcut: Shortcut, concept: Concept) -> None:
    """A `solve` shortcut must give a stable partition, without a start and from several."""
    for start in (None, *case.some_partitions(_STARTS)):
        found = shortcut(case.game, start)
        if found is not NotImplemented and case.game.partition(found) not in case.stable(concept):
            raise Mismatch(f"from the start {start} it gives {found}, which is not stable")


def _equilibria(case: Case, shortcut: Shortcut, concept: Concept) -> None:
    """An `equilibria` shortcut must list each stable partition once up to symmetry, and nothing else.

    It may decline by returning `NotImplemented`, at once or as a generator after some partitions.
    """
    declined = False

    def offered() -> Iterable[PartitionLike]:
        nonlocal declined
        found = shortcut(case.game)
        if found is NotImplemented:
            declined = True
        else:
            returned = yield from found
            declined = returned is NotImplemented

    symmetry = symmetry_of(case.game, concept, assume=True)
    listed = Counter(symmetry.key(case.game.partition(partition)) for partition in offered())
    if declined:
        return
    for partition in case.partitions:
        stable = partition in case.stable(concept)
        times = listed[symmetry.key(partition)]
        if times != int(stable):
            raise Mismatch(f"{partition} is {_verdict(stable)}, and is listed {times} times")
    if listed.keys() - set(map(symmetry.key, case.partitions)):
        raise Mismatch("it lists a partition that the model does not allow")


def _extreme(case: Case, shortcut: Shortcut, concept: Concept | None) -> None:
    """A search for the optimum, or for a best or worst equilibrium, must offer only valid partitions.

    None of its bounds may cut off the true extreme. It need not reach that.
    """
    candidates = set(case.partitions) if concept is None else case.stable(concept)
    # The worst cost is the greatest, and so is the best welfare.
    maximizing = (shortcut.task == "worst") == case.game.welfare_function.cost
    extreme = max if maximizing else min
    truth = extreme((case.welfare[partition] for partition in candidates), default=None)
    cuts_off = lt if maximizing else gt
    calls = [(None,), (Fraction(1, 4),)] if shortcut.task == "best" else [()]  # without and with an epsilon
    for arguments in calls:
        offers = shortcut(attrs.evolve(case.game), *arguments)  # a copy remembers no earlier result
        if offers is NotImplemented:
            continue
        for partition, given in offers:
            bound = from_sympy(given)
            if partition is not None:
                found = case.game.partition(partition)
                if found not in candidates:
                    wanted = "allowed" if concept is None else "stable"
                    raise Mismatch(f"it offers {found}, which is not {wanted}")
            if bound is not None and truth is not None and cuts_off(bound, truth):
                raise Mismatch(f"it claims the bound {to_text(bound)}, but {to_text(truth)} is reached")


_CHECKS: dict[str, Callable[[Case, Shortcut, Concept], None]] = {
    "check": _check,
    "solve": _solve,
    "equilibria": _equilibria,
    "best": _extreme,
    "worst": _extreme,
}
