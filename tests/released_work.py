"""Work that runs under release 0.3.0 and today.

With that release first on the path, `python released_work.py` wrote released/saved-0.3.0.jsonl and
released/checkpoints-0.3.0.json.
"""

import json
import math
from contextlib import suppress
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import sbcgame
from sbcgame import all_games, clock, compare, experiment, find_potential, search, symbolic_games
from sbcgame.files import to_document
from sbcgame.registry import current_registry

FOLDER = Path(__file__).parent / "released"
PLUGIN = FOLDER / "plugin-0.3.0.txt"
PAIRS = {"max_members": 2, "remainder": "free"}


def small(model="sbc", **options):
    return all_games(model, 3, max_volume=4, **options)


def drawn(model="sbc", **options):
    return sbcgame.drawn_games(model, 3, "uniform:1,4", volume=5, examples=12, **options)


def trees():
    return all_games("fractional", 5, symmetric=1, among=[0, 1], such_that="tree")


def machines(**options):
    return all_games("load-balancing", 2, max_size=2, max_speed=2, **options)


def slowest_first(game):
    return game.speeds[0] <= game.speeds[1]


# Each gives a call that still takes `checkpoint=`. Those named "own" need the plugin.
SWEEPS = {
    "sweep": lambda: partial(compare, ["ne", "fne1", "sne"], small()),
    "sweep of a class": lambda: partial(search, "anarchy", "nash", trees()),
    "sweep of a list": lambda: partial(search, "longest-path", "ne", list(small())),
    "sweep of drawn games": lambda: partial(search, "stability", "sne", drawn()),
    "sweep of machines": lambda: partial(search, "anarchy", "nash", machines()),
    "sweep under constraints": lambda: partial(compare, ["nash", "core"], small(**PAIRS)),
    "own sweep": lambda: partial(compare, ["tidy", "nash"], small(payoff="flat"), where="few"),
    "own model's sweep": lambda: partial(compare, ["nash", "core"], all_games("teams", 3)),
}
PROOFS = {
    "proof": lambda: partial(compare, ["fne3", "msne"], symbolic_games("sbc", 3)),
    "proof of a price": lambda: partial(search, "anarchy", "nash", symbolic_games("sbp", 3)),
    "potential": lambda: partial(find_potential, "nash", symbolic_games("additive", 3, symmetric=1)),
    "own proof": lambda: partial(search, "no-equilibrium", "tidy", symbolic_games("teams", 3)),
}
EXPERIMENTS = {
    "experiment": lambda: partial(experiment, ["ne", "sne"], drawn(), ["exists", "anarchy", "steps"]),
    "experiment on a family": lambda: partial(experiment, "nash", machines()),
    "own experiment": lambda: partial(experiment, "tidy", all_games("teams", 3), ["equilibria", "best"]),
}
# Release 0.3.0 left out games that these need.
CORRECTED = {
    "orders of the machines": lambda: partial(search, "anarchy", "nash", machines(such_that=slowest_first)),
    "own concept on machines": lambda: partial(search, "anarchy", "tidy", machines()),
    "regrouping": lambda: partial(search, "longest-path", "nash", small(min_members=2, remainder="free")),
}
WORK = SWEEPS | PROOFS | EXPERIMENTS | CORRECTED


def interrupter(reports):
    """A listener that presses Ctrl-C at that report of progress."""
    heard = []

    def listen(status):
        if status[:1].isdigit():
            heard.append(status)
        if len(heard) == reports:
            heard.append("interrupted")
            raise KeyboardInterrupt

    return listen


def checkpoint_of(run, listener):
    with TemporaryDirectory() as folder:
        place = Path(folder, "place")
        with suppress(KeyboardInterrupt), clock.reporting(listener):
            run(checkpoint=place)
        return place.read_text()


def games():
    for model in current_registry().all("model"):
        if model.model != "hedonic-function":  # its games hold a Python function
            yield list(sbcgame.random_games(model, 3, min_players=3, examples=6, seed=3))[-1]
    yield sbcgame.new_game("additive", values=[[0, "1/2"], [-3, 0]], names="Ann,Bo", **PAIRS)
    yield sbcgame.new_game("sbc", sizes=[10**30, "1/3"], volume=10**30 + 1, welfare="lexicographic")


def results():
    game = sbcgame.new_game("sbc", sizes=[3, 2, 2, 1], volume=4)
    labelled = sbcgame.new_game("load-balancing", sizes=[3, 2, 2], speeds=[2, 1])
    for each in game, labelled:
        yield each.initial_partition()
        yield sbcgame.check(each, each.initial_partition(), "nash")
        yield sbcgame.optimum(each)
        yield sbcgame.prices(each, "nash")
        yield sbcgame.dynamics(each, "nash")
    yield sbcgame.analyze(game)
    yield sbcgame.convergence(game, "ne")
    for name in ("sweep", "sweep of a list", "proof", "proof of a price", "potential"):
        yield WORK[name]()()
    yield compare(["nash", "individual"], symbolic_games("additive", 2))
    yield search("cycle", "nash", symbolic_games("additive", 2, symmetric=1), max_length=math.inf)
    yield search("no-equilibrium", "nash", sbcgame.hunted_games("additive", 3, among=[-1, 0, 1]))
    yield find_potential("nash", symbolic_games("additive", 2))
    table = WORK["experiment"]()()
    yield table
    yield table.summary
    yield sbcgame.study("individual", "additive", max_players=2, time_limit=None)


if __name__ == "__main__":
    documents = [json.dumps(to_document(thing)) + "\n" for thing in (*games(), *results())]
    (FOLDER / "saved-0.3.0.jsonl").write_text("".join(documents))
    sbcgame.register(PLUGIN)
    files = {
        name: {"interrupted": checkpoint_of(work(), interrupter(2)), "finished": checkpoint_of(work(), len)}
        for name, work in WORK.items()
    }
    (FOLDER / "checkpoints-0.3.0.json").write_text(json.dumps(files, indent=0) + "\n")
