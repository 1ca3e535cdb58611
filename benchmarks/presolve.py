"""What it costs to confirm CP-SAT's claims without presolve, in processor seconds with its processes.

Each question is asked with the search with presolve alone, as a reference, and then as users get it.
"""

import random
from collections.abc import Callable
from unittest.mock import patch

import networkx as nx

import sbcgame
from networks import matrix, uniform
from roommates import answer, drawn
from sbcgame.solver import process
from timing import cpu_timed, print_table

LIMIT = 60


def worst_nash(values: list[list[int]]) -> object:
    found = sbcgame.worst(sbcgame.new_game("additive", values=values), "nash", time_limit=LIMIT)
    return found.welfare, found.proven


def is_in_the_core(values: list[list[int]]) -> bool:
    game = sbcgame.new_game("fractional", values=values)
    return sbcgame.check(game, [game.players], "core").stable


QUESTIONS: dict[str, Callable[[], object]] = {
    "worst nash, Florentine families": lambda: worst_nash(matrix(nx.florentine_families_graph(), -1)),
    "core check, 40 players, stable": lambda: is_in_the_core(uniform(40, 5, 9)),
    "roommates, 10% ties, unsolvable": lambda: answer(drawn(random.Random(0), 0.1, 1, spoiled=True)),
}


def row(title: str, question: Callable[[], object]) -> list[object]:
    programs = []

    def with_presolve_alone(model, searches, has_objective):
        programs.append(model)
        return process.reports(model, searches[:1], has_objective)

    with patch("sbcgame.solver.program.reports", with_presolve_alone):
        alone, unconfirmed = cpu_timed(question)
    both, confirmed = cpu_timed(question)
    return [title, len(programs), alone, both, both / alone, confirmed == unconfirmed]


if __name__ == "__main__":
    sbcgame.optimum(sbcgame.new_game("fractional", values=nx.path_graph(12)))  # loads the libraries
    header = ["question", "programs", "presolve alone (s)", "confirmed (s)", "ratio", "same answer"]
    print_table(header, [row(title, question) for title, question in QUESTIONS.items()])
