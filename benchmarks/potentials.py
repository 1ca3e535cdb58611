"""Potentials, and implications on pairs of coalitions, on one core against their time targets."""

import argparse
from functools import partial

import sbcgame
from timing import cpu_timed, print_table, verdict

SECONDS = 60


def potential(concept, model, players, **switches):
    found = sbcgame.find_potential(concept, sbcgame.symbolic_games(model, players, **switches))
    assert found.proved_up_to == players


def implication(players):
    """It holds only in symmetric games, so no theorem about moves settles it."""
    games = sbcgame.symbolic_games("additive", players, symmetric=1)
    graph = sbcgame.compare(["nash", welfare_stable], games)
    assert (
        graph.proved_up_to("nash", "welfare-stable")
        == graph.proved_up_to("welfare-stable", "nash")
        == players
    )


@sbcgame.concept("welfare-stable", anonymous=True, locality="pairs")
def welfare_stable(game, partition):
    for move in sbcgame.unilateral_moves(game, partition):
        (mover,) = move.movers
        joined, left = (
            sum(game.values[other][mover] for other in side) for side in (move.hosts, move.deserted)
        )
        if joined > left:
            yield move


ADDITIVE = partial(potential, "nash", "additive", symmetric=1)
PACKING = partial(potential, "nash", "sbp")
TARGETS = [
    ("Potential: nash, symmetric additive", ADDITIVE, 16),
    ("Potential: nash, sbp", PACKING, 12),
    *(
        (f"Potential: {concept}, {model}", partial(potential, concept, model), 8)
        for concept in ("individual", "contractual-nash")
        for model in ("friend-oriented", "enemy-oriented")
    ),
    ("Implications: nash and a user's concept", implication, 16),
]
AIMS = [
    ("Potential: nash, symmetric additive", ADDITIVE, 25),
    ("Potential: nash, sbp", PACKING, 25),
    ("Implications: nash and a user's concept", implication, 25),
]

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--aims", action="store_true", help="25 players, in place of the targets")
    rows = []
    for title, work, players in AIMS if parser.parse_args().aims else TARGETS:
        seconds = cpu_timed(partial(work, players))[0]
        rows.append([title, seconds, players, SECONDS, seconds / SECONDS, verdict(seconds <= SECONDS)])
    print_table(["case", "CPU (s)", "players", "target (s)", "ratio", ""], rows)
