"""Whether a partition is stable under one of the eight concepts, and the deviation if it is not."""

from itertools import chain

from sbcgame import Deviation, Partition
from sbcgame_sbc.bins.items import items_in
from sbcgame_sbc.bins.patterns import Packing, Pattern
from sbcgame_sbc.bins.rational_partition import RationalBins
from sbcgame_sbc.deviations.blocking import blocking_cover
from sbcgame_sbc.deviations.rules import RULES, Move
from sbcgame_sbc.deviations.sweep import moves
from sbcgame_sbc.model import BinCovering
from sbcgame_sbc.requirements import rational, reasonable


def is_stable(concept: str, packing: Packing, volume: int) -> bool:
    """Whether the packing meets the concept's requirement and allows no deviation."""
    return _admissible(concept, packing, volume) and not _deviation(concept, packing, volume)


def fault_in(concept: str, game: BinCovering, partition: Partition) -> Deviation | str | None:
    """A deviation from the partition, a sentence if it is not reasonable or rational as required, or None."""
    items = items_in(game)
    packing = items.packing(partition)
    if not _admissible(concept, packing, items.volume):
        requirement = rational if concept in RULES else reasonable
        return requirement(game, partition)
    found = _deviation(concept, packing, items.volume)
    if found is None:
        return None
    if isinstance(found, Move):
        source = items.bin_like(found.source, partition)
        movers = items.pick(source, found.movers)
        kept = items.pick(items.bin_like(found.host, partition, but=source), found.kept)
        return Deviation(game, partition, movers, [movers + kept])
    # A blocking cover: its items must come from the leftover, or from bins heavier than it.
    totals = zip(partition, items.totals(partition), strict=True)
    willing = (members for members, total in totals if not items.volume <= total <= sum(found))
    movers = items.pick(chain.from_iterable(willing), found)
    return Deviation(game, partition, movers, [movers])


def _admissible(concept: str, packing: Packing, volume: int) -> bool:
    """Whether the packing is rational, for the concepts in `RULES`, or reasonable, for `ne` and `sne`."""
    if concept in RULES and any(sum(pattern) - pattern[-1] >= volume for pattern in packing):
        return False
    return sum(copies for pattern, copies in packing.items() if sum(pattern) < volume) <= 1


def _deviation(concept: str, packing: Packing, volume: int) -> Move | Pattern | None:
    """A move between two bins, or for `sne` a blocking cover; None if the admissible packing is stable."""
    if concept in RULES:
        return next(moves(RULES[concept], RationalBins(packing, volume)), None)
    if concept == "ne":
        return _nash_move(packing, volume)
    return blocking_cover(packing, volume)


def _nash_move(packing: Packing, volume: int) -> Move | None:
    """A move by which one item gains in a reasonable packing, or None.

    The lightest covered bin is the best host.
    """
    covered = [pattern for pattern in packing if sum(pattern) >= volume]
    if not covered:
        return None
    host = min(covered, key=sum)
    if len(covered) < len(packing):
        source = min(packing, key=sum)  # anyone in the leftover gains in any covered bin
    else:
        source = max(covered, key=lambda pattern: sum(pattern) - pattern[-1])
        if sum(host) + source[-1] >= sum(source):
            return None
    return Move(source, host, source[-1:], host)
