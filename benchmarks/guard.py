"""What it costs a quick question to look whether a user's code has changed: python benchmarks/guard.py."""

from functools import partial

import sbcgame
from sbcgame.games.guard import asking
from timing import cpu_timed, print_table

CALLS, ROUNDS = 1000, 5
FEE = 0
calls = 0


@sbcgame.concept("costly")
def costly(game, partition):
    for move in sbcgame.unilateral_moves(game, partition):
        if move.gain(move.movers[0]) > FEE:
            yield move


@sbcgame.concept("counting")
def counting(game, partition):
    global calls
    calls += 1
    yield from costly(game, partition)


def microseconds(game, partition, concept):
    def checks():
        for _ in range(CALLS):
            sbcgame.check(game, partition, concept)

    return cpu_timed(checks)[0] / CALLS * 1e6


def row(title, concept):
    """Within `asking`, the checks are parts of one question, and so do not look again."""
    game = sbcgame.new_game("additive", values=[[int(i != j) for j in range(6)] for i in range(6)])
    measure = partial(microseconds, game, game.partition("0|1|2|3|4|5"), concept)
    guarded, unguarded = [], []
    for _ in range(ROUNDS):
        guarded.append(measure())
        with asking(game):
            unguarded.append(measure())
    return title, min(guarded), min(unguarded), min(guarded) / min(unguarded)


if __name__ == "__main__":
    concepts = {"bundled": "nash", "reads a global": costly, "counts its calls": counting}
    header = ["Concept", "check, µs", "Without the look, µs", "Ratio"]
    print_table(header, [row(title, concept) for title, concept in concepts.items()])
