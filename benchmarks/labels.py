"""Games with labels, beside the plain loop that a user would write and a direct CP-SAT model.

python benchmarks/labels.py [direct] [loops] [rule] [proof]

Times are processor seconds. Without arguments it runs all four.
"""

import random
import sys
from fractions import Fraction
from functools import partial
from itertools import product
from math import lcm

import sbcgame
from timing import cpu_timed, print_table, verdict


def jobs(count: int, largest: int = 69, seed: int = 0) -> list[int]:
    return random.Random(seed).sample(range(10, largest + 1), count)


def ours(goal: str, sizes: list[int], speeds: list[int]) -> Fraction:
    found = getattr(sbcgame, goal)(sbcgame.new_game("load-balancing", sizes=sizes, speeds=speeds), "nash")
    assert found.proven
    return Fraction(str(found.welfare))


def plain_loop(sizes: list[int], speeds: list[int]) -> dict[str, Fraction]:
    machines = range(len(speeds))
    makespans = []
    for homes in product(machines, repeat=len(sizes)):
        loads = [0] * len(speeds)
        for size, home in zip(sizes, homes, strict=True):
            loads[home] += size
        if all(
            (loads[other] + size) * speeds[home] >= loads[home] * speeds[other]
            for size, home in zip(sizes, homes, strict=True)
            for other in machines
        ):
            makespans.append(max(map(Fraction, loads, speeds)))
    return {"worst": max(makespans), "best": min(makespans)}


def direct_model(goal: str, sizes: list[int], speeds: list[int]) -> Fraction:
    """A variable for each job and machine. Equal machines are put in the order of their loads."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    machines = range(len(speeds))
    scale = lcm(*speeds)
    runs_on = [[model.new_bool_var("") for _ in machines] for _ in sizes]
    loads = [model.new_int_var(0, sum(sizes), "") for _ in machines]
    for machine, load in enumerate(loads):
        model.add(load == sum(size * row[machine] for size, row in zip(sizes, runs_on, strict=True)))
        if machine and speeds[machine] == speeds[machine - 1]:
            model.add(load <= loads[machine - 1])
    for size, row in zip(sizes, runs_on, strict=True):
        model.add_exactly_one(row)
        for home, other in product(machines, repeat=2):
            stays = loads[home] * speeds[other] <= (loads[other] + size) * speeds[home]
            model.add(stays).only_enforce_if(row[home])
    makespan = model.new_int_var(0, sum(sizes) * scale, "")
    model.add_max_equality(makespan, [loads[machine] * (scale // speeds[machine]) for machine in machines])
    model.maximize(makespan if goal == "worst" else -makespan)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    assert solver.solve(model) == cp_model.OPTIMAL
    return Fraction(solver.value(makespan), scale)


def direct() -> None:
    rows = []
    for speeds, goal in product([[1, 1, 1, 1], [1, 2, 3, 4]], ["worst", "best"]):
        seconds, found = cpu_timed(partial(ours, goal, jobs(20), speeds))
        theirs, expected = cpu_timed(partial(direct_model, goal, jobs(20), speeds))
        assert found == expected
        rows.append([goal, speeds, found, seconds, theirs, seconds / theirs, verdict(seconds <= theirs)])
    print_table(["20 jobs", "speeds", "makespan", "seconds", "CP-SAT (s)", "ratio", "at most 1"], rows)


def loops() -> None:
    """At the first sizes where the plain loop takes about a second. It finds both extremes in one run."""
    rows = []
    for count, speeds, largest in [
        (18, [1, 2], 69),
        (12, [1, 2, 3], 69),
        (10, [1, 1, 1, 1], 69),
        (10, [1, 2, 3, 4], 69),
        (8, [1, 2, 2, 3, 4, 5], 69),
        (12, [1, 2, 3], 10**9),
        (18, [1, 2], 10**9),
    ]:
        sizes = jobs(count, largest)
        theirs, expected = cpu_timed(partial(plain_loop, sizes, speeds))
        slowest = 0.0
        for goal in ("worst", "best"):
            seconds, found = cpu_timed(partial(ours, goal, sizes, speeds))
            assert found == expected[goal]
            slowest = max(slowest, seconds)
        rows.append([count, largest, speeds, slowest, theirs, slowest / theirs, verdict(slowest <= theirs)])
    header = ["jobs", "sizes up to", "speeds", "worst or best (s)", "plain loop (s)", "ratio", "at most 1"]
    print_table(header, rows)


@sbcgame.payoff_rule("shortest-first", models="load-balancing")
def shortest_first(game: sbcgame.Game, coalition: tuple[int, ...]) -> list[Fraction]:
    """Each job waits for the shorter ones, and then for half the time of the others. It declares nothing."""
    sizes = [game.sizes[job] for job in coalition]
    speed = game.speeds[coalition.label]
    return [Fraction(-sum(sizes) - sum(other for other in sizes if other <= own), 2 * speed) for own in sizes]


def rule() -> None:
    game = sbcgame.new_game("load-balancing", sizes=jobs(13), speeds=[1, 2, 3], payoff=shortest_first)
    seconds, listed = cpu_timed(lambda: list(sbcgame.equilibria(game, "nash")))
    assert all(sbcgame.check(game, each, "nash", shortcuts=False) for each in listed[:100])
    row = ["13 jobs on 3 machines", len(listed), seconds, verdict(seconds <= 20)]
    print_table(["a user's rule", "equilibria", "seconds", "within 20 s"], [row])


def proof() -> None:
    games = sbcgame.symbolic_games("load-balancing", 6, speeds=[1, 1, 1])
    seconds, found = cpu_timed(partial(sbcgame.search, "anarchy", "nash", games))
    print_table(
        ["proof", "seconds", "within a minute"],
        [[str(found).splitlines()[0], seconds, verdict(seconds <= 60)]],
    )


if __name__ == "__main__":
    ours("worst", jobs(9), [1, 2])  # loads the libraries
    benchmarks = {"direct": direct, "loops": loops, "rule": rule, "proof": proof}
    for name in sys.argv[1:] or benchmarks:
        benchmarks[name]()
