"""The FNE(I) dynamics: Lemmas 2 and 3 and the potential, along every choice of migrations."""

import random
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain
from operator import lt

from sbcgame import Deviation, Partition, clock
from sbcgame_sbc import algorithms
from sbcgame_sbc.concepts.fne1 import fne1
from sbcgame_sbc.model import BinCovering
from sbcgame_sbc.paper.trials import Case, Claim, Trials
from sbcgame_sbc.requirements import make_rational

# The size of the sampled games. More items allow longer runs, but every choice of moves is followed.
_SAMPLE_PLAYERS = 9
_SAMPLE_VOLUME = 100


class Runs:
    """Every run of the dynamics from each of some rational starts."""

    def __init__(self, case: Case, starts: Iterable[Partition]) -> None:
        self.case = case
        self.starts = [start for start in starts if not case.holds("fne1", start)]

    @cached_property
    def moves(self) -> dict[Partition, list[Deviation]]:
        """All migrations from each partition that a run reaches."""
        moves: dict[Partition, list[Deviation]] = {}
        waiting = self.starts.copy()
        while waiting:
            partition = waiting.pop()
            if partition not in moves:
                moves[partition] = list(fne1(self.case.game, partition))
                waiting += (move.result for move in moves[partition])
        return moves


def sample(count: int) -> Iterator[Runs]:
    """Larger games from next fit, with items large enough that some migrate twice."""
    rng = random.Random(0)
    for _ in range(count):
        sizes = [rng.randrange(_SAMPLE_VOLUME // 2, _SAMPLE_VOLUME) for _ in range(_SAMPLE_PLAYERS)]
        game = BinCovering(sizes=tuple(sizes), volume=_SAMPLE_VOLUME)
        yield Runs(Case(game), [make_rational(game, algorithms.next_fit(game))])


def sample_domain(count: int) -> str:
    return f"{count} seeded games of {_SAMPLE_PLAYERS} items and volume {_SAMPLE_VOLUME}, one start each"


def _lemma2(runs: Runs) -> Trials:
    """Try whether each migration makes the leftover heavier, and the j-th heaviest covered bin no heavier."""
    total = runs.case.game.total
    for move in chain.from_iterable(runs.moves.values()):
        old_leftover, *old = sorted(map(total, move.origin))
        new_leftover, *new = sorted(map(total, move.result))
        holds = old_leftover < new_leftover and len(old) == len(new) and not any(map(lt, old, new))
        yield None if holds else runs.case.against(f"it fails when {move}", move.origin)


def _potential_falls(runs: Runs) -> Trials:
    """Try whether each migration lowers the paper's potential."""
    for move in chain.from_iterable(runs.moves.values()):
        falls = algorithms.precedes(runs.case.game, move.result, move.origin)
        yield None if falls else runs.case.against(f"it does not fall when {move}", move.origin)


def _lemma3(runs: Runs) -> Trials:
    """For each start, yield the most migrations of one player. They must be fewer than the bins."""
    for start in runs.starts:
        # Runs that reach one partition with the same counts of migrations go on alike.
        nobody: tuple[int, ...] = ()
        states = {(start, nobody)}
        most = 0
        while states:
            clock.tick()
            most = max(most, *(count for _, movers in states for count in Counter(movers).values()), 0)
            if most >= len(start):
                yield runs.case.against(f"an agent can migrate {most} times among {len(start)} bins", start)
                return
            states = {
                (move.result, tuple(sorted(movers + move.movers)))
                for partition, movers in states
                for move in runs.moves[partition]
            }
        yield most


def _ends_well(runs: Runs) -> Trials:
    """Try whether the dynamics reach an FNE(I) of at least the welfare of each start."""
    case = runs.case
    for start in runs.starts:
        end = algorithms.fne1_dynamics(case.game, start)
        if case.welfare(end) < case.welfare(start):
            yield case.against(f"from {start} the welfare falls", end)
        yield case.instability("fne1", end, f"reached from {start}, and ")


CLAIMS = [
    Claim(
        "potential",
        "section 5.2",
        "Every FNE(I) migration lowers the potential.",
        "migration",
        _potential_falls,
    ),
    Claim(
        "lemma-2",
        "Lemma 2",
        "In every FNE(I) migration the leftover grows, and the j-th heaviest covered bin does not.",
        "migration",
        _lemma2,
    ),
    Claim(
        "lemma-3",
        "Lemma 3",
        "In every run from a rational partition of m bins, each agent migrates at most m-1 times.",
        "unstable start",
        _lemma3,
        "Most migrations of one agent",
    ),
    Claim(
        "fne1-dynamics",
        "Theorem 2",
        "From a rational partition the dynamics reach an FNE(I) of at least its welfare.",
        "unstable start",
        _ends_well,
    ),
]
