"""Proofs over all sizes on one core: the known answers against their time targets."""

import argparse
import math
from functools import partial

import sbcgame
from timing import cpu_timed, print_table, verdict

EIGHT = ["ne", "fne1", "fne2", "fne3", "msne", "msne2", "msne3", "sne"]
TEXTBOOK = [
    "individually-rational",
    "nash",
    "individual",
    "contractual",
    "core",
    "strict-core",
    "strong-nash",
    "pareto",
]
ONE_PLAYER = [
    "nash",
    "individual",
    "contractual",
    "contractual-nash",
    "majority-in",
    "majority-out",
    "separate-majority",
    "joint-majority",
]
# The worst price of anarchy with up to 3, 4, ... 8 items.
PRICES = {
    "ne": "1 1/2 1/2 1/3 1/3 1/4",
    "fne1": "1 1/2 1/2 1/2 1/2 1/2",
    "msne": "1 1/2 1/2 1/2 1/2 1/2",
    "fne2": "1 1 1 1/2 1/2 1/2",
    "fne3": "1 1 1 2/3 2/3 1/2",
    "sne": "1 1 1 2/3 2/3 2/3",
}


def graph(concepts, model, players, refuted, by):
    found = sbcgame.compare(concepts, sbcgame.symbolic_games(model, players))
    assert len(found.counterexamples) == refuted
    assert max(example.game.player_count for example in found.counterexamples) == by
    assert {found.proved_up_to(*arrow) for arrow in found.arrows} == {players}


def equal_shares(players):
    found = sbcgame.compare(["msne3", "sne"], sbcgame.symbolic_games("sbc", players, payoff="equal"))
    assert (found.proved_up_to("msne3", "sne"), found.implies("msne3", "sne")) == (8, False)
    assert found.proved_up_to("sne", "msne3") == players


def prices(players):
    games = sbcgame.symbolic_games("sbc", players)
    for concept, expected in PRICES.items():
        found = sbcgame.search("anarchy", concept, games)
        assert [str(case) for case in found.by_players[2:8]] == expected.split()[: players - 2]
        assert found.proved_up_to == players


def existence(concept, model, players, fewest, **switches):
    found = sbcgame.search("no-equilibrium", concept, sbcgame.symbolic_games(model, players, **switches))
    assert found.proved_up_to == (fewest - 1 if fewest else players) and bool(found) == bool(fewest)


def no_cycle(concept, model, players):
    found = sbcgame.search("cycle", concept, sbcgame.symbolic_games(model, players), max_length=math.inf)
    assert not found and found.proved_up_to == players


def theorems(concepts):
    found = sbcgame.compare(concepts, sbcgame.symbolic_games("additive", 25))
    assert all(found.proved_for_all(*arrow) for arrow in found.arrows)


def longest_path(items, steps, shortcuts=True):
    game = sbcgame.new_game("sbp", sizes=[1] * items, volume=items, payoff="equal")
    assert sbcgame.search("longest-path", "nash", [game], shortcuts=shortcuts).value == steps


TARGETS = {
    "The eight concepts": (lambda players: graph(EIGHT, "sbc", players, 38, 5), 8, 30),
    "Equal shares, msne3 against sne": (equal_shares, 9, 60),
    "The table of prices": (prices, 8, 60),
}
OTHERS = {
    "Textbook concepts, any preferences, 6 players": lambda: graph(TEXTBOOK, "ranked", 6, 39, 3),
    "Textbook concepts, additive, 6 players": lambda: graph(TEXTBOOK, "additive", 6, 39, 3),
    "Additive: no core at 4": lambda: existence("core", "additive", 5, 4),
    "Additive: no individual at 5": lambda: existence("individual", "additive", 5, 5),
    "Symmetric additive: no core at 5": lambda: existence("core", "additive", 5, 5, symmetric=1),
    "Symmetric fractional: no nash at 4": lambda: existence("nash", "fractional", 5, 4, symmetric=1),
    "Symmetric fractional: no core at 5": lambda: existence("core", "fractional", 5, 5, symmetric=1),
    "Symmetric additive: nash exists up to 5": lambda: existence("nash", "additive", 5, None, symmetric=1),
    "sne exists up to 6": lambda: existence("sne", "sbc", 6, None),
    "sbp: no nash cycle of any length up to 5": lambda: no_cycle("nash", "sbp", 5),
    "One-player concepts, every number of players": lambda: theorems(ONE_PLAYER),
    "The longest path of 12 equal items": lambda: longest_path(12, 28),
    "The longest path of 8 equal items": lambda: longest_path(8, 14),
    "The same, without symmetry": lambda: longest_path(8, 14, shortcuts=False),
}


def time_targets(more_players):
    rows = []
    for title, (work, players, target) in TARGETS.items():
        if more_players:
            players, target = players + more_players, 60
        seconds = cpu_timed(partial(work, players))[0]
        rows.append([title, seconds, players, target, seconds / target, verdict(seconds <= target)])
    print_table(["case", "CPU (s)", "players", "target (s)", "ratio", ""], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--more-players", type=int, default=0, help="than the targets name, to see what fits a minute"
    )
    parser.add_argument(
        "--others", action="store_true", help="the other known answers, in place of the targets"
    )
    given = parser.parse_args()
    if given.others:
        print_table(["case", "CPU (s)"], [[title, cpu_timed(work)[0]] for title, work in OTHERS.items()])
    else:
        time_targets(given.more_players)
