"""The manual's tables of implications and of games without an equilibrium."""

import re
from itertools import permutations
from pathlib import Path

import networkx
import pytest

import sbcgame
from sbcgame.registry import current_registry

DOCS = Path(__file__).parents[3] / "docs"
PLUGIN = next(plugin for plugin in current_registry().plugins if plugin.name == "stability")
CONCEPTS = {concept.name: concept for concept in current_registry().all("concept", PLUGIN)}
# Partitions that refute what holds for up to three players.
LARGER = {
    "0,3 > 0,1,4; 0,1,4; 1,2,4 > 2,3; 2,3; 0,1,4": "0,1,4|2,3",
    "0,3 > 0,1,2; 1,2 > 0,1,2; 1,2 > 0,1,2; 3": "0,1,2|3",
    "0,1,2,3,4; 0,1,2,3,4; 0,1,2,3,4; 3; 4": "0|1|2|3|4",
}


def rows(page, heading):
    """For each row of the section's table, what each cell quotes."""
    section = (DOCS / page).read_text().partition(f"## {heading}\n")[2].partition("\n#")[0]
    lines = re.findall(r"(?m)^\| (`.*)\|$", section)
    return [[re.findall("`(.*?)`", cell) for cell in line.split("|")] for line in lines]


def closure(arrows):
    return set(networkx.transitive_closure(networkx.DiGraph(arrows)).edges)


def arrows_in(page, heading):
    return closure(
        [(row[0][0].partition(":")[0], weaker) for row in rows(page, heading) for weaker in row[-1]]
    )


def test_the_implications_are_proved_and_no_other_holds(small_readings, few_paths):
    graph = sbcgame.compare(list(CONCEPTS), sbcgame.symbolic_games("ranked", max_players=3))
    holding = {pair for pair in permutations(CONCEPTS, 2) if graph.proved_up_to(*pair) == 3}
    for preferences, partition in LARGER.items():
        game = sbcgame.new_game("ranked", preferences=preferences)
        stable = {name for name in CONCEPTS if sbcgame.check(game, partition, name).stable}
        holding = {(one, other) for one, other in holding if one not in stable or other in stable}
    assert holding == arrows_in("hedonic.md", "Implications")


def test_the_declared_implications_are_listed():
    def named(concept):
        return getattr(concept, "name", concept)

    declared = [(name, named(other)) for name, concept in CONCEPTS.items() for other in concept.implies]
    declared += [(named(other), name) for name, concept in CONCEPTS.items() for other in concept.implied_by]
    assert closure(declared) == arrows_in("concepts.md", "Concepts for any model")


WITHOUT = [(name, row[-1][0]) for row in rows("hedonic.md", "Existence") for name in row[0]]


@pytest.mark.parametrize(("name", "preferences"), WITHOUT)
def test_each_game_lacks_an_equilibrium_and_no_smaller_one_does(unchecked_formulas, name, preferences):
    game = sbcgame.new_game("ranked", preferences=preferences)
    assert list(sbcgame.equilibria(game, name)) == []
    fewer = game.player_count - 1
    assert (
        sbcgame.search("no-equilibrium", name, sbcgame.symbolic_games("ranked", fewer)).proved_up_to == fewer
    )


def test_the_other_concepts_always_exist():
    always = {"pareto", "contractual", "individually-rational", "envy-free", "exchange"}
    assert CONCEPTS.keys() - dict(WITHOUT).keys() == always
