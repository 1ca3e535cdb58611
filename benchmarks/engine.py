"""The compiled engine and the hunts, in processor seconds: python benchmarks/engine.py [PART...]."""

import argparse
import random
from fractions import Fraction
from functools import partial
from statistics import median

import numpy as np

import sbcgame
from plain_loops import count_equilibria
from sbcgame import clock
from sbcgame.analysis.question import Question
from sbcgame.engine.when_to_compile import engine_for
from timing import cpu_timed, print_table, verdict

GAMES, MINUTE = 1000, 60
SYMMETRIC = {"symmetric": 1, "dislike": 0}
WITHOUT_EQUILIBRIUM = [(6, 4, 2), (8, 7, 2), (10, 7, 1), (10, 9, 2)]  # players, members, the largest value
WORST_PRICES = {7: Fraction(72, 91), 8: Fraction(13, 18), 9: Fraction(8, 11)}
IN_COVERING_GAMES = [
    ("anarchy", "fne1", "proportional"),
    ("anarchy", "sne", "proportional"),
    ("stability", "sne", "proportional"),
    ("anarchy", "fne3", "equal"),
    ("stability", "sne", "equal"),
    ("no-equilibrium", "ne", "equal"),
    ("no-equilibrium", "ne", "shapley-shubik"),
]


@sbcgame.concept("nash-or-smaller", anonymous=True, locality="pairs", selfish=False)
def nash_or_smaller(game, partition):
    for move in sbcgame.unilateral_moves(game, partition):
        (mover,) = move.movers
        smaller = len(move.members) < len(partition.coalition_of(mover))
        if move.benefits(mover) or (smaller and move.change(mover) == (0, 0)):
            yield move


def loop(seeds):
    """Beside a loop that was written for this one question. Both make their tables anew for each game."""
    rng = np.random.default_rng(0)
    upper = [np.triu(rng.integers(0, 3, (10, 10)), 1) for _ in range(GAMES)]
    matrices = [half + half.T for half in upper]

    def games():
        return (sbcgame.new_game("fractional", values=each.tolist(), max_members=7) for each in matrices)

    def counted():
        return [engine_for(game, Question(game, nash_or_smaller, True)).count() for game in games()]

    def listed():
        return [sum(1 for _ in sbcgame.equilibria(game, nash_or_smaller)) for game in games()]

    first, _ = cpu_timed(listed)
    count_equilibria(matrices[0], 7)
    plain, expected = cpu_timed(lambda: [count_equilibria(each, 7) for each in matrices])
    rows = [
        ["a plain compiled loop", plain, "", ""],
        ["`equilibria`, the first time", first, first / plain, ""],
    ]
    for title, work in ("the engine, counting", counted), ("`equilibria`, listing", listed):
        seconds, counts = cpu_timed(work)
        assert counts == expected
        rows.append([title, seconds, seconds / plain, verdict(seconds <= 5 * plain)])
    print_table([f"{GAMES:,} games of 10 players", "seconds", "× the loop", "at most 5"], rows)


def sweep(seeds):
    graphs = sbcgame.all_games("fractional", min_players=8, max_players=8, **SYMMETRIC)
    seconds, found = cpu_timed(lambda: sbcgame.search("stability", "nash", graphs))
    assert (found.games, found.value) == (12_346, WORST_PRICES[8])
    print_table(["sweep", "seconds", "under 20"], [["all graphs on 8 nodes", seconds, verdict(seconds < 20)]])


def covering(seeds):
    rows = []
    for seed in seeds:
        sizes = random.Random(seed).sample(range(10, 70), 20)
        game = sbcgame.new_game("sbc", sizes=sizes, volume=100, payoff="equal")
        seconds, analysis = cpu_timed(lambda game=game: sbcgame.analyze(game, time_limit=5 * MINUTE))
        proven = sum(prices.proven for prices in analysis.prices)
        rows.append([seed, proven, seconds, verdict(proven == 6 and seconds < MINUTE)])
    print_table(["20 items under `equal`: seed", "prices proven", "seconds", "six in a minute"], rows)


def hunted(players, largest, seed, **more):
    terms = {"min_players": players, "among": range(largest + 1), "seed": seed, **SYMMETRIC, **more}
    return sbcgame.hunted_games("fractional", players, **terms)


def times_of(hunt, seeds, limit):
    """As text, and whether most are within the limit."""
    runs = [cpu_timed(partial(hunt, seed)) for seed in seeds]
    times = [seconds if found else float("inf") for seconds, found in runs]
    return ", ".join(f"{each:.1f}".replace("inf", "none") for each in times), verdict(median(times) < limit)


def existence(seeds):
    def hunt(players, members, largest, seed):
        games = hunted(players, largest, seed, max_members=members, examples=100_000)
        return sbcgame.search("no-equilibrium", nash_or_smaller, games)

    rows = [[*case, *times_of(partial(hunt, *case), seeds, MINUTE)] for case in WITHOUT_EQUILIBRIUM]
    print_table(["players", "`max_members`", "largest value", "seconds, by seed", "most in a minute"], rows)


def prices(seeds):
    """A hunt for a price has no end of its own, so this one is stopped when it has the known value."""

    def hunt(players, known, seed):
        def stop_at_the_price(status):
            if status.endswith(f" {known}"):
                raise sbcgame.OutOfTime("that is enough")

        with clock.reporting(stop_at_the_price):
            return (
                sbcgame.search("stability", "nash", hunted(players, 1, seed, examples=40_000)).value <= known
            )

    rows = [[*case, *times_of(partial(hunt, *case), seeds, 30)] for case in WORST_PRICES.items()]
    print_table(["players", "price of stability", "seconds, by seed", "most in 30"], rows)


def covering_hunts(seeds):
    """They have no target."""
    rows = []
    for goal, concept, payoff in IN_COVERING_GAMES:
        games = sbcgame.hunted_games("sbc", 9, min_players=7, payoff=payoff, volume=30, examples=2_500)
        seconds, found = cpu_timed(partial(sbcgame.search, goal, concept, games))
        game = f"{list(found.game.sizes)}: {found.value or 'none exists'}" if found else "nothing"
        rows.append([f"`{goal}`", f"`{concept}`", f"`{payoff}`", f"{found.games:,}", seconds, game])
    print_table(["goal", "concept", "rule", "games", "seconds", "found, with the volume 30"], rows)


PARTS = {part.__name__: part for part in (loop, sweep, covering, existence, prices, covering_hunts)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)}; by default all")
    parser.add_argument("--seeds", type=int, default=3)
    given = parser.parse_args()
    for name in given.parts or PARTS:
        PARTS[name](range(given.seeds))
