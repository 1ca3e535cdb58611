"""Networks of thousands of players, in processor seconds.

python benchmarks/large_networks.py [FOLDER]

With FOLDER it also takes the Bitcoin Alpha network, from networks/soc-sign-bitcoinalpha.csv there.
"""

import csv
import random
import sys
import time
from fractions import Fraction
from functools import partial
from pathlib import Path

import igraph
import leidenalg
import networkx as nx

import sbcgame
from sbcgame import clock
from sbcgame.results import Outcome
from timing import cpu_timed, print_table, timed, verdict

SECONDS = 10


def signed(graph: nx.Graph, weights: list[int]) -> nx.Graph:
    rng = random.Random(0)
    nx.set_edge_attributes(graph, {edge: rng.choice(weights) for edge in graph.edges}, "weight")
    return graph


def networks(folder: str | None) -> dict[str, nx.Graph]:
    found = {
        "random, -5..5": signed(nx.gnm_random_graph(5000, 25_000, seed=1), [*range(-5, 6)]),
        "hubs, directed, ±1": signed(nx.barabasi_albert_graph(5000, 4, seed=1).to_directed(), [1, 1, -1]),
        "small world, -3..2": signed(nx.watts_strogatz_graph(2000, 10, 0.1, seed=1), [-3, 1, 2]),
    }
    if folder:
        with Path(folder, "networks/soc-sign-bitcoinalpha.csv").open() as file:
            _, *rows = csv.reader(file)
        found["Bitcoin Alpha"] = nx.DiGraph((a, b, {"weight": int(rating)}) for a, b, rating, *_ in rows)
    return found


def leiden(game: sbcgame.Game, graph: nx.Graph) -> list[list[int]]:
    """The constant Potts model, whose resolution is what a stranger costs, until no iteration gains."""
    directed = igraph.Graph.from_networkx(graph.to_directed())
    weights, resolution = directed.es["weight"], 0.0
    if game.model == "friend-oriented":
        weights, resolution = [int(weight > 0) for weight in weights], 1 / (len(graph) + 1)
    method = leidenalg.CPMVertexPartition
    options = {"weights": weights, "resolution_parameter": resolution, "n_iterations": -1, "seed": 1}
    return list(leidenalg.find_partition(directed, method, **options))


def watched(game: sbcgame.Game) -> tuple[float, Outcome, list[tuple[float, Fraction]]]:
    """The wall-clock seconds, the optimum, and when it reached each welfare."""
    history, start = [], time.process_time()
    with clock.reporting(
        lambda said: history.append((time.process_time() - start, Fraction(said.split()[1])))
    ):
        return *timed(partial(sbcgame.optimum, game, SECONDS)), history


def optimum(graphs: dict[str, nx.Graph]) -> None:
    rows = []
    for name, graph in graphs.items():
        for model in ("additive", "friend-oriented"):
            game = sbcgame.new_game(model, values=graph)
            seconds, partition = cpu_timed(partial(leiden, game, graph))
            theirs = int(game.welfare(partition))
            spent, found, history = watched(game)
            assert (
                max(theirs, found.welfare) <= found.bound and game.welfare(found.partition) == found.welfare
            )
            near = next((when for when, welfare in history if 100 * welfare >= 99 * theirs), None)
            ratio = f"{int(found.welfare) / theirs:.4f}"
            rows.append([name, model, found.welfare, found.bound, spent, theirs, seconds, ratio, near])
            rows[-1].append(verdict(near is not None and spent < 1.05 * SECONDS))
    header = ["optimum", "model", "ours", "bound", "s", "Leiden", "s", "ratio", "within 1% at (s)", "target"]
    print_table(header, rows)


def best_responses(neighbours: list[list[tuple[int, int]]]) -> list[int]:
    homes, unused, moved = list(range(len(neighbours))), len(neighbours), True
    while moved:
        moved = False
        for player, edges in enumerate(neighbours):
            offers = {homes[player]: 0, unused: 0}
            for other, value in edges:
                offers[homes[other]] = offers.get(homes[other], 0) + value
            best = max(offers, key=offers.get)
            if offers[best] > offers[homes[player]]:
                homes[player], unused, moved = best, unused + 1, True
    return homes


def solved_and_checked(game: sbcgame.Game) -> sbcgame.Partition:
    found = sbcgame.solve(game, "nash")
    assert sbcgame.check(game, found, "nash")
    return found


def nash() -> None:
    rows = []
    for count in (200, 4000):
        graph = signed(nx.gnm_random_graph(count, 4 * count, seed=1), [-2, -1, 1, 2, 3])
        neighbours = [[(other, edge["weight"]) for other, edge in graph[p].items()] for p in graph]
        plain = min(cpu_timed(partial(best_responses, neighbours))[0] for _ in range(3))
        games = [sbcgame.new_game("additive", values=graph) for _ in range(3)]
        ours, found = min(
            (cpu_timed(partial(solved_and_checked, game)) for game in games), key=lambda r: r[0]
        )
        for player, edges in enumerate(neighbours):
            offers = dict.fromkeys([(), *(found.coalition_of(other)[:1] for other, _ in edges)], 0)
            for other, value in edges:
                offers[found.coalition_of(other)[:1]] += value
            assert offers.get(found.coalition_of(player)[:1], 0) == max(offers.values())
        rows.append([count, ours, plain, ours / plain, verdict(ours <= 10 * plain)])
    print_table(["nash: players", "solve and check (s)", "plain loop (s)", "ratio", "target 10"], rows)


if __name__ == "__main__":
    sbcgame.optimum(sbcgame.new_game("additive", values=[[0]]))  # loads the libraries
    nash()
    optimum(networks(*sys.argv[1:2] or [None]))
