"""Whether `growth` finds the known limits of bin covering, and how far hunts with few kinds of player get.

Usage: python benchmarks/growth.py [PART ...] [--seeds N] [--time-limit SECONDS]
"""

import argparse
import logging
import time
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import sbcgame
from sbcgame_sbc.requirements import make_rational, make_reasonable, rational, reasonable
from timing import cpu_timed, print_table, verdict

HALF = Fraction(1, 2)
SECONDS = 60


@sbcgame.concept("own-fne1", requires=rational, repair=make_rational, anonymous=True)
def own_fne1(game: Any, partition: sbcgame.Partition) -> Iterator[sbcgame.Deviation]:
    """A user's copy of fne1, which gets none of its shortcuts."""
    for move in sbcgame.migrations(game, partition, into=[game.leftover(partition)]):
        if game.is_minimal(move.members) and move.benefits(move.movers):
            yield move


@sbcgame.concept(
    "own-sne", requires=reasonable, repair=make_reasonable, anonymous=True, locality="hereditary"
)
def own_sne(game: Any, partition: sbcgame.Partition) -> Iterator[sbcgame.Deviation]:
    """A user's copy of sne, with its declarations and none of its shortcuts."""
    for move in sbcgame.breakaways(game, partition, willing=True):
        if move.benefits(move.movers):
            yield move


LIMITS: list[tuple[Any, Any, Fraction]] = [
    ("anarchy", "ne", Fraction(0)),
    *(("anarchy", name, HALF) for name in ("fne1", "fne2", "fne3", "msne")),
    ("stability", "sne", HALF),
    ("anarchy", own_fne1, HALF),
    ("stability", own_sne, HALF),
]


class Conjectures(logging.Handler):
    """The processor time at which the search first conjectured each limit."""

    def __init__(self) -> None:
        super().__init__()
        self.start = time.process_time()
        self.times: dict[str, float] = {}

    def emit(self, record: logging.LogRecord) -> None:
        _, heard, limit = record.getMessage().partition(", with the limit ")
        if heard:
            self.times.setdefault(limit, time.process_time() - self.start)


def limits(seeds: range, time_limit: float) -> None:
    logger = logging.getLogger("sbcgame")
    logger.setLevel(logging.INFO)
    rows = []
    for goal, concept, limit in LIMITS:
        reached = []
        ended = []
        for seed in seeds:
            heard = Conjectures()
            logger.addHandler(heard)
            games = sbcgame.hunted_games("sbc", max_players=40, kinds=2, seed=seed)
            found = sbcgame.growth(goal, concept, games, time_limit=time_limit)
            logger.removeHandler(heard)
            ended.append(f"{time.process_time() - heard.start:.0f}")
            reached.append(heard.times[str(limit)] if found.limit == limit else None)
        in_time = sum(seconds is not None and seconds <= SECONDS for seconds in reached)
        times = ", ".join("no" if seconds is None else f"{seconds:.1f}" for seconds in reached)
        name = getattr(concept, "name", concept)
        rows.append([f"{goal} of {name}", limit, times, ", ".join(ended), verdict(2 * in_time > len(seeds))])
    print_table(["price", "limit", "found after, s", "ended after, s", "in most seeds"], rows)
    logger.setLevel(logging.NOTSET)


def packing(seeds: range, time_limit: float) -> None:
    rows = []
    for payoff, players, target in ("equal", 18, Fraction(5, 3)), ("proportional", 30, Fraction("1.6416")):
        for seed in seeds:
            games = sbcgame.hunted_games("sbp", players, min_players=18, kinds=3, payoff=payoff, seed=seed)
            start = time.process_time()
            found = sbcgame.search("anarchy", "nash", games, time_limit=time_limit)
            seconds = time.process_time() - start
            rows.append([payoff, seed, found.games, seconds, found.value, verdict(found.value >= target)])
    print_table(["sbp under", "seed", "games", "s", "anarchy", "5/3 and 1.6416"], rows)


def trees(seeds: range, time_limit: float) -> None:
    def rate(**terms: Any) -> float:
        games = sbcgame.hunted_games("fractional", 10, min_players=10, symmetric=1, among=[0, 1], **terms)
        seconds, found = cpu_timed(lambda: sbcgame.search("no-equilibrium", "nash", games))
        return found.games / seconds

    rate(examples=20)  # starts the compiled engine
    within = rate(examples=1000, such_that="tree")
    free = rate(examples=1000)
    print_table(["trees a second", "graphs a second", "ratio"], [[within, free, within / free]])


PARTS = {"limits": limits, "packing": packing, "trees": trees}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", default=list(PARTS), metavar="|".join(PARTS))
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--time-limit", type=float, default=SECONDS, help="raise it on a busy machine")
    given = parser.parse_args()
    for part in given.parts:
        PARTS[part](range(given.seeds), given.time_limit)
