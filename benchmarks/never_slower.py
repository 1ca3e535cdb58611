"""The default searches beside `shortcuts=False`, on the concepts, rules and welfares of the standing test.

The target: the default takes at most twice as long, plus the engine's start. Each entry gets a random game
with so many players that the plain search takes `--seconds` or more. Times are processor seconds.

    python benchmarks/never_slower.py [--only TEXT] [--sample N] [--seconds 0.3] [--question worst]
"""

import argparse
import contextlib
import copy
import random
import sys
import warnings
from pathlib import Path

import pytest

import sbcgame
from timing import cpu_timed, print_table, verdict

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from standing import probes
from standing.catalogue import ENTRIES
from standing.games import random_game

PLAYERS = range(6, 19)
TARGET = 2
# A default that takes so many times its allowance is cut off. A limit changes how the searches share their
# time, so it is far away.
PATIENCE = 30


def ask(question, game, concept, **options):
    """The processor seconds and the answer, for a program that has asked nothing before."""
    fresh = copy.copy(game)
    probes.forget_earlier_questions()

    def answer():
        if question == "equilibria":
            return len(list(sbcgame.equilibria(fresh, concept, **options)))
        with contextlib.suppress(sbcgame.NoEquilibrium):
            found = getattr(sbcgame, question)(fresh, concept, **options)
            if not found.proven:
                raise sbcgame.OutOfTime("the answer is not proven")
            return found.welfare
        return None

    return cpu_timed(answer)


def engine_start():
    """The seconds to load the engine, and those to compile the simplest concept once it is loaded.

    A process loads it only once, so no later question pays for that, and none is allowed time for it.
    """
    game = random_game(ENTRIES[0], "additive", 6, random.Random(0), {}, "ties")
    with pytest.MonkeyPatch.context() as monkeypatch:
        probes.force_engine(monkeypatch)
        first, _ = ask("equilibria", game, "nash")
        again, _ = ask("equilibria", game, "nash")
    return first - again, again


def measure(entry, question, least_seconds, start):
    """A row of the table, which begins with the ratio that the target is about."""
    rng = random.Random(entry.name)
    model = entry.models[0]
    for players in PLAYERS:
        game = random_game(entry, model, players, rng, {}, "ties")
        plain, expected = ask(question, game, entry.concept, shortcuts=False)
        if plain >= least_seconds:
            break
    limit = PATIENCE * (TARGET * plain + start)
    try:
        default, answer = ask(question, game, entry.concept, time_limit=limit)
    except sbcgame.OutOfTime:
        return float("inf"), entry.name, model, players, plain, f"over {limit:.0f}", float("inf")
    assert answer == expected, f"{entry.name}: {answer} for {expected} in {game.to_python()}"
    return max(0.0, default - start) / plain, entry.name, model, players, plain, default, default / plain


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--only", default="", help="only the entries with this text in their names")
    parser.add_argument("--sample", type=int, help="only so many entries, drawn with a fixed seed")
    parser.add_argument("--seconds", type=float, default=0.3, help="the least time of a plain search")
    parser.add_argument("--question", choices=["equilibria", "best", "worst"], default="equilibria")
    options = parser.parse_args()
    entries = [entry for entry in ENTRIES if entry.such_that is None and options.only in entry.name]
    if options.sample is not None:
        entries = random.Random(0).sample(entries, min(max(options.sample, 0), len(entries)))
    if not entries:
        parser.error("no entry is left")
    warnings.simplefilter("ignore")  # many entries are meant to be refused by the engine

    loading, start = engine_start()
    print(f"The engine loads in {loading:.2f} s, and then starts on nash in {start:.2f} s.\n")
    rows = []
    for entry in entries:
        print(entry.name, file=sys.stderr)
        rows.append(measure(entry, options.question, options.seconds, start))
    rows.sort(key=lambda row: row[0], reverse=True)
    print_table(["Ratio beyond the start", "Entry", "Model", "Players", "Plain", "Default", "Ratio"], rows)
    worst, name = rows[0][:2]
    print(
        f"The worst of {len(rows)} is {name}, with {worst:.2f}; at most {TARGET}: {verdict(worst <= TARGET)}."
    )


if __name__ == "__main__":
    main()
