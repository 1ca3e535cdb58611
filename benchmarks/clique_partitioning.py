"""The optimum of CP-Lib's files within 10 s of the clock, beside the published one.

python benchmarks/clique_partitioning.py FOLDER, with the files and an optima.csv of `file` and `optimum`
"""

import csv
import sys
import time
from pathlib import Path

import sbcgame
from sbcgame import clock
from timing import print_table, verdict

SECONDS = 10


def row(file: Path, published: int) -> list[object]:
    game, start, times = sbcgame.load(file, model="additive"), time.perf_counter(), []
    with clock.reporting(lambda _: times.append(time.perf_counter() - start)):
        found = sbcgame.optimum(game, SECONDS)
    assert found.welfare <= published <= found.bound
    proven = time.perf_counter() - start if found.proven else f"no, bound {found.bound}"
    return [
        file.stem,
        game.player_count,
        found.welfare,
        verdict(found.welfare == published),
        times[-1],
        proven,
    ]


if __name__ == "__main__":
    with Path(sys.argv[1], "optima.csv").open() as optima:
        rows = [row(Path(sys.argv[1], each["file"]), int(each["optimum"])) for each in csv.DictReader(optima)]
    print_table(["file", "players", "welfare", "published", "reached (s)", "proven (s)"], rows)
