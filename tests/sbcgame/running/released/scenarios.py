"""Sweeps that run under release 0.1.0 and today. With that release first on the path, run this file to
write the checkpoints of this version of Python."""

import json
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import sbcgame
from sbcgame import all_games, clock, random_games

HERE = Path(__file__).parent
PLUGIN = HERE / "plugin.txt"
MODELS = ["sbp", "weighted-majority", "earnings", "bin-types", "ordinal", "families", "owners", "vector"]
MODELS += ["vector-bin-types", "additive", "fractional", "ranked"]


def compare(concepts, games, **options):
    return lambda **running: sbcgame.compare(concepts.split(), games(), **options, **running)


def search(goal, concept, games, **options):
    return lambda **running: sbcgame.search(goal, concept, games(), **options, **running)


def small(model="sbc", players=3, **options):
    return lambda: all_games(model, players, max_volume=4, **options)


def sample(model, examples=8, players=3, **options):
    return lambda: random_games(model, players, examples=examples, seed=1, **options)


def one_of_each():
    games = [list(all_games(model, 2))[-1] for model in MODELS]
    return [*games, sbcgame.new_game("sbc", sizes="1/2,1/3,1", volume=1, names="a,b,c", payoff="equal")]


BUNDLED = {
    "family": compare("ne fne1 fne2 fne3 msne sne msne2 msne3", small()),
    "filter": compare("ne sne", small(payoff="banzhaf"), where="no-leftover", shortcuts=False),
    "arguments": search("anarchy", "ne", small(welfare="weighted:1/3")),
    "cycle": search("cycle", "ne", small(players=4), where="rational", best_response=True),
    "sample": compare("ne sne", sample("sbc", 10)),
    "list": compare("nash core pareto", one_of_each),
    "functions": search("no-equilibrium", "nash", sample("hedonic-function")),
    "every order already": compare("online-myopic nash", lambda: all_games("ranked", 3, max_choices=1)),
    **{model: compare("nash core", lambda model=model: all_games(model, 2)) for model in MODELS},
    **{f"sample of {m}": search("no-equilibrium", "core", sample(m)) for m in ("sbp", "additive", "owners")},
}
REPEATING = {
    "repeating sample": search("no-equilibrium", "sne", sample("sbc", 40, max_volume=3)),
    "repeating family": compare("ne sne", small(volume=4)),
}
OWN = {
    "own concepts": compare("tidy greedy sne", small()),
    "own rule and filter": search("longest-path", "nash", small(payoff="flat"), where="few"),
    "own model": compare("nash core", small("seats")),
    "own model's sample": compare("nash core", sample("seats")),
    "own model's list": compare("nash core", lambda: list(small("seats", seats=3)())),
}
CORRECTED = {
    "every order": search("anarchy", "online-farsighted", small(players=4)),
    "owner's best response": search("cycle", "nash", small("owners"), best_response=True),
}
SWEEPS = BUNDLED | REPEATING | OWN | CORRECTED


def interrupt(status):
    if status.split()[0].isdigit() and int(status.split()[0]) >= 5:
        raise KeyboardInterrupt


def saved(run, listener):
    with TemporaryDirectory() as folder:
        with suppress(KeyboardInterrupt), clock.reporting(listener):
            run(checkpoint=Path(folder, "place"))
        return Path(folder, "place").read_text()


if __name__ == "__main__":
    sbcgame.register(PLUGIN)
    files = {
        name: {"interrupted": saved(run, interrupt), "finished": saved(run, len)}
        for name, run in SWEEPS.items()
    }
    (HERE / "python-{}.{}.json".format(*sys.version_info)).write_text(json.dumps(files, indent=0) + "\n")
