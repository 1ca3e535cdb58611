"""A stable matching of roommates, or the answer that there is none, and a check of it.

python benchmarks/roommates.py
"""

import random
from functools import partial

import sbcgame
from timing import cpu_timed, print_table, verdict

PLAYERS, GAMES, TARGET = 100, 10, 10


def drawn(rng: random.Random, tie: float, keep: float, spoiled: bool) -> list[list[list[int]]]:
    """Random lists. In a `spoiled` game three players put one another first, in a circle."""
    lists = []
    for player in range(PLAYERS):
        first = [[(player + 1) % 3], [(player + 2) % 3]] if spoiled and player < 3 else []
        ranks: list[list[int]] = []
        for other in rng.sample(range(PLAYERS), PLAYERS):
            if other != player and [other] not in first and rng.random() < keep:
                ranks[-1].append(other) if ranks and rng.random() < tie else ranks.append([other])
        lists.append(first + ranks)
    return lists


def answer(lists: list[list[list[int]]]) -> bool:
    game = sbcgame.new_game("roommates", preferences=lists)
    try:
        found = sbcgame.solve(game, "core")
    except sbcgame.NoEquilibrium:
        assert not sbcgame.check(game, [[p, p + 1] for p in range(0, PLAYERS, 2)], "core").stable
        return False
    assert sbcgame.check(game, found, "core", shortcuts=False).stable
    return True


def row(title: str, tie: float, keep: float = 1, spoiled: bool = False) -> list[object]:
    games = [drawn(random.Random(seed), tie, keep, spoiled) for seed in range(GAMES)]
    seconds, solved = zip(*(cpu_timed(lambda lists=lists: answer(lists)) for lists in games), strict=True)
    assert not (spoiled and any(solved))
    return [title, f"{sum(solved)} of {GAMES}", max(seconds), verdict(max(seconds) <= TARGET)]


def short_lists(count: int, reach: int, tied: bool) -> list[list[object]]:
    """Two choices each, among those within `reach` on a ring."""
    rng, steps = random.Random(0), [step for step in range(-reach, reach + 1) if step]
    lists = [[(player + step) % count for step in rng.sample(steps, 2)] for player in range(count)]
    return [[choices] if tied and rng.random() < 0.5 else choices for choices in lists]


def short_answer(lists: list[list[object]], options: dict[str, object]) -> bool:
    game = sbcgame.new_game("roommates", preferences=lists, **options)
    try:
        found = sbcgame.solve(game, "core")
    except sbcgame.NoEquilibrium:
        return False
    assert sbcgame.check(game, found, "core").stable
    return True


def short_row(title: str, reach: int, tied: bool = False, **options: object) -> list[object]:
    (fewer, _), (seconds, solved) = (
        cpu_timed(partial(short_answer, short_lists(count, reach, tied), options)) for count in (1000, 10_000)
    )
    return [title, solved, seconds, seconds / fewer, verdict(seconds <= TARGET)]


if __name__ == "__main__":
    rows = [
        row("strict, complete", tie=0),
        row("strict, a third of each list", tie=0, keep=1 / 3),
        row("1% ties", tie=0.01),
        row("10% ties", tie=0.1),
        row("10% ties and a circle of three", tie=0.1, spoiled=True),
        row("90% ties and a circle of three", tie=0.9, spoiled=True),
    ]
    print_table(["lists", "solvable", "slowest (processor s)", f"target {TARGET} s"], rows)
    rows = [
        short_row("anybody", 499),
        short_row("both neighbours", 1),
        short_row("near ones", 2),
        short_row("near ones, half tied", 2, tied=True),
        short_row("anybody, rooms of two", 499, min_members=2, remainder="free"),
    ]
    print_table(["10,000 with two choices", "solvable", "seconds", "over 1,000", f"target {TARGET} s"], rows)
