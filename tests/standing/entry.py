"""An entry of the standing test: one concept, rule, welfare or class, and where to try it."""

from dataclasses import dataclass

NETWORKS = ("additive", "fractional")
SHARING = ("sbc", "sbp", "clubs")
ONE_MOVER = (*NETWORKS, *SHARING, "load-balancing", "ordinal")
# Under `owners` a unilateral move may have several movers.
ANY_MODEL = (*ONE_MOVER, "owners")

ENTRIES = []


@dataclass(frozen=True)
class Entry:
    """`rival` is the concept that sweeps and proofs compare `concept` with.

    `reads_order` says that a part depends on the players' numbers without declaring so. A sweep may then miss
    games, if it names its assumption.
    """

    name: str
    concept: object = "nash"
    rival: object = "individual"
    models: tuple = ONE_MOVER
    payoff: object = None
    welfare: object = None
    such_that: object = None
    reads_order: bool = False


def enters_as(role, **options):
    """Enter the decorated part as the `concept`, `payoff`, `welfare` or `such_that` of a new entry."""

    def enter(part):
        name = getattr(part, "name", None) or part.__name__
        ENTRIES.append(Entry(name, **{role: part}, **options))
        return part

    return enter
