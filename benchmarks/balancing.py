"""Load balancing, in processor seconds.

python benchmarks/balancing.py [FOLDER]

With FOLDER it also takes the P||Cmax files in its scheduling/.
"""

import random
import sys
from functools import partial
from pathlib import Path

import sbcgame
from timing import cpu_timed, print_table

SECONDS = 10


def largest_first(sizes: list[int], speeds: list[int]) -> list[list[int]]:
    loads, jobs = [0] * len(speeds), [[] for _ in speeds]
    for job in sorted(range(len(sizes)), key=sizes.__getitem__, reverse=True):
        machine = min(range(len(speeds)), key=lambda m, job=job: (loads[m] + sizes[job]) / speeds[m])
        loads[machine] += sizes[job]
        jobs[machine].append(job)
    return jobs


def drawn(count: int, least: int, most: int, **machines: object) -> sbcgame.Game:
    rng = random.Random(count)
    sizes = [rng.randint(least, most) for _ in range(count)]
    return sbcgame.new_game("load-balancing", sizes=sizes, **machines)


def nash() -> None:
    rows = []
    for name, speeds in {"50 equal": [1] * 50, "speeds 1..50": list(range(1, 51))}.items():
        game = drawn(1000, 1, 1000, speeds=speeds)
        plain, jobs = cpu_timed(partial(largest_first, game.sizes, speeds))
        ours, stable = cpu_timed(lambda game=game: sbcgame.check(game, sbcgame.solve(game, "nash"), "nash"))
        assert stable and stable.partition == game.partition(jobs)
        rows.append([name, ours, plain, ours / plain])
    print_table(["nash, 1,000 jobs", "solve and check (s)", "plain loop (s)", "ratio"], rows)


def optimum(folder: str | None) -> None:
    files = sorted(Path(folder, "scheduling").iterdir()) if folder else []
    games = {file.name: sbcgame.load(file, "load-balancing") for file in files}
    for count, machines, least, most in [
        (60, 25, 20, 100),
        (100, 40, 1, 1000),
        (200, 80, 100, 800),
        (50, 10, 1, 10**6),
    ]:
        games[f"{count} in {least}..{most} on {machines}"] = drawn(count, least, most, machines=machines)
    rows = []
    for name, game in games.items():
        seconds, found = cpu_timed(partial(sbcgame.optimum, game, SECONDS))
        plain = game.welfare(largest_first(game.sizes, game.speeds))
        assert found.bound <= found.welfare == game.welfare(found.partition) <= plain
        rows.append([name, found.welfare, found.bound, seconds, plain])
    print_table(["optimum", "makespan", "bound", "seconds", "largest job first"], rows)


if __name__ == "__main__":
    sbcgame.optimum(drawn(9, 1, 9, machines=2))  # loads the libraries
    nash()
    optimum(*sys.argv[1:2] or [None])
