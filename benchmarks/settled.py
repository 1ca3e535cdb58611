"""How many games of 50 items `analyze` settles in its 10 seconds: python benchmarks/settled.py FOLDER.

It takes FOLDER/scholl1/N1*.txt, and seeded games of the same nine classes.
"""

import argparse
import random
import time
from collections.abc import Iterator
from itertools import product
from pathlib import Path

import sbcgame
from sbcgame import clock
from timing import cpu_timed, print_table

VOLUMES, SMALLEST, LARGEST, ITEMS = (100, 120, 150), (1, 20, 30), 100, 50


def drawn(seeds: int) -> Iterator[tuple[str, sbcgame.Game]]:
    for volume, smallest, seed in product(VOLUMES, SMALLEST, range(seeds)):
        rng = random.Random(f"{volume} {smallest} {seed}")
        sizes = [rng.randint(smallest, LARGEST) for _ in range(ITEMS)]
        yield (
            f"{smallest}..{LARGEST} at {volume}, seed {seed}",
            sbcgame.new_game("sbc", sizes=sizes, volume=volume),
        )


def row(name: str, game: sbcgame.Game) -> list[object]:
    seconds, analysis = cpu_timed(lambda: sbcgame.analyze(game))
    outcomes = [
        (prices.concept, outcome) for prices in analysis.prices for outcome in (prices.worst, prices.best)
    ]
    for concept, outcome in outcomes:
        assert sbcgame.check(game, outcome.partition, concept)
        assert sum(map(game.covers, outcome.partition)) == outcome.welfare
    still_open = [
        f"{one.goal} {concept} {one.welfare}, bound {one.bound}"
        for concept, one in outcomes
        if not one.proven
    ]
    return [name, seconds, "; ".join(still_open + ["optimum"] * (not analysis.optimum.proven))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--seeds", type=int, default=2, help="games to draw from each class")
    parser.add_argument(
        "--processor-time", action="store_true", help="count the limit in it, on a busy machine"
    )
    options = parser.parse_args()
    if options.processor_time:
        clock.monotonic = time.process_time
    files = ((path.stem, sbcgame.load(path)) for path in sorted(options.folder.glob("scholl1/N1*.txt")))
    for title, games in ("file", files), ("drawn game", drawn(options.seeds)):
        rows = [row(name, game) for name, game in games]
        print_table([title, "processor seconds", "open"], rows)
        print(f"Settled: {sum(not one[-1] for one in rows)} of {len(rows)}.\n")


if __name__ == "__main__":
    main()
