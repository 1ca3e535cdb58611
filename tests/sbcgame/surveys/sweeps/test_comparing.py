import json
import xml.etree.ElementTree as ElementTree
from itertools import permutations

import attrs
import networkx
import pytest
from hypothesis import given, settings

import sbcgame
from sbcgame import testing
from sbcgame.registry import current_registry
from toys import EIGHT, SIX, sbc

ARROWS = {
    ("sne", "msne3"), ("msne3", "fne3"), ("msne3", "msne2"), ("fne3", "fne2"),
    ("msne2", "fne2"), ("msne2", "msne"), ("fne2", "fne1"), ("msne", "fne1"),
}  # fmt: skip
IMPLIED = set(networkx.transitive_closure(networkx.DiGraph(list(ARROWS))).edges)


def family(players=4, volume=5):
    return sbcgame.all_games("sbc", max_players=players, max_volume=volume)


@pytest.fixture(scope="module")
def graph():
    return sbcgame.compare(EIGHT, family(6, 9))


def test_the_graph_of_the_small_games(graph):
    assert graph.games == 6426
    assert {pair for pair in permutations(SIX, 2) if graph.implies(*pair)} == {
        p for p in IMPLIED if set(p) <= set(SIX)
    }
    assert set(graph.arrows) == ARROWS
    hardest = graph.counterexample("FNE(III)", "M-SNE")
    assert (hardest.game.player_count, hardest.game.volume) == (5, 8)
    assert "unrefuted on 6,426 games" in repr(graph)


def test_each_counterexample_pastes_back_and_is_valid(graph):
    for found in graph.counterexamples:
        pasted = {"sbcgame": sbcgame}
        exec(found.to_python(), pasted)
        assert sbcgame.check(pasted["game"], pasted["partition"], found.premise, shortcuts=False)
        assert not sbcgame.check(pasted["game"], pasted["partition"], found.conclusion, shortcuts=False)


@settings(max_examples=40)
@given(testing.games("sbc", max_players=7, max_volume=25, oversize=3))
def test_the_arrows_hold_by_the_definitions(game):
    stable = {concept: set(sbcgame.equilibria(game, concept, shortcuts=False)) for concept in EIGHT}
    assert all(stable[a] <= stable[b] for a, b in ARROWS)
    assert {p for p in stable["fne1"] if not game.leftover(p)} <= stable["ne"]


def test_hypothesis_refutes_sne_implies_ne_and_shrinks():
    games = sbcgame.random_games("sbc", max_players=9, max_volume=40, examples=30, seed=3)
    found = sbcgame.compare(["sne", "ne"], games)
    assert found.counterexample("sne", "ne").game == sbc([1, 1, 1], 2)
    assert list(games) == list(games) != list(attrs.evolve(games, seed=4))


@pytest.mark.parametrize("where", ["no-leftover", lambda game, partition: not game.leftover(partition)])
def test_without_a_leftover_sne_implies_ne(where):
    filtered = sbcgame.compare(["ne", "sne"], family(), where=where)
    assert filtered.arrows == (("sne", "ne"),)
    assert "only partitions that pass" in filtered.caption


def test_shortcuts_change_nothing():
    assert sbcgame.compare(EIGHT, family()) == sbcgame.compare(EIGHT, family(), shortcuts=False)


def test_the_smallest_of_the_users_own_games_is_chosen():
    own = [sbc([3, 3, 3, 3, 3], 6), sbc([2, 2, 2], 4), sbc([1, 1], 2)]
    assert sbcgame.compare(["sne", "ne"], iter(own)).counterexample("sne", "ne").game == own[1]


def test_equivalent_concepts_merge_and_empty_ones_are_pointed_out():
    copy = sbcgame.concept("copy")(lambda game, p: [] if sbcgame.check(game, p, "sne") else ["no"])
    never = sbcgame.concept("never")(lambda game, partition: ["no"])
    merged = sbcgame.compare(["sne", copy, "fne1", never], family())
    assert merged.classes == (("sne", "copy"), ("fne1",), ("never",))
    assert set(merged.to_networkx().edges) == {("never", "sne"), ("sne", "fne1")}
    assert merged.implies(copy, "sne")
    for text in (repr(merged), merged.to_dot(), merged.to_mermaid(), merged.to_tikz()):
        assert "never holds for no partition" in text.replace("\\\\", "")  # TikZ breaks its lines


def test_names_stay_text_in_every_export():
    odd = attrs.evolve(current_registry().get("concept", "sne"), name='a"<b>&$x$\\_%]')
    drawn = sbcgame.compare([odd, "fne1"], family())
    assert r'n0 [label="a\"<b>&amp;$x$\\_%]"];' in drawn.to_dot()
    assert 'n0["a#34;#60;b#62;#38;#36;x#36;#92;#95;#37;#93;"]' in drawn.to_mermaid()
    assert r"\textless{}b\textgreater{}\&\$x\$\textbackslash{}\_\%{]}" in drawn.to_tikz()
    assert odd.name in "".join(ElementTree.fromstring(drawn._repr_html_()).itertext())
    assert json.loads(drawn.to_json())["arrows"] == [[odd.name, "fne1"]]
    for text in (drawn.to_dot(), drawn.to_mermaid(), drawn.to_tikz(), drawn.to_json(), drawn._repr_html_()):
        assert "unrefuted on 121 games" in text


def test_a_graph_loads_back_equal(graph, tmp_path):
    sbcgame.save(graph, tmp_path / "graph.json")
    assert sbcgame.load(tmp_path / "graph.json") == graph


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: sbcgame.compare(["ne", "NE"], family()), "two different concepts"),
        (lambda: sbcgame.compare("ne", family()), "a list of concepts"),
        (lambda: sbcgame.compare(["ne", "sne"], []), "no game"),
        (lambda: sbcgame.compare(["ne", "sne"], [3]), "expected a game"),
        (lambda: sbcgame.compare(["ne", "sne"], family(), jobs=0), "jobs"),
        (lambda: sbcgame.compare(["ne", "sne"], family()).implies("ne", "core"), "unknown compared concept"),
        (lambda: sbcgame.all_games("sbc", max_players=0), "max_players"),
        (lambda: sbcgame.all_games("sbc", 3, max_volum=3), "did you mean max_volume"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(sbcgame.InputError, match=cause):
        call()
