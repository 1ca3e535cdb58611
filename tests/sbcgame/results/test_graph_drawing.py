from itertools import combinations, permutations

import pytest

import sbcgame
from pictured import legible, shapes
from sbcgame.diagrams.shapes import Path, Text
from sbcgame.plot import draw
from sbcgame.results.graph import Counterexample, ImplicationGraph
from toys import sbc


def fan(count, **more):
    """One concept that implies all the others, each proved to another number of players."""
    names = [chr(97 + at) for at in range(count + 1)]
    refuted = tuple(Counterexample(a, b, None, None) for a, b in permutations(names, 2) if a != "a")
    proved = tuple(("a", name, 8 + at) for at, name in enumerate(names[1:]))
    return ImplicationGraph(tuple(names), 9, "small", refuted, proved=proved, **more)


def test_the_graph_says_that_it_is_only_unrefuted():
    graph = sbcgame.compare(["ne", "fne1", "sne"], [sbc([1, 1, 1], 2), sbc([5, 5, 5, 2, 2, 2], 6)])
    assert set(legible(draw(graph))) == {*graph.labels.values(), f"Implications {graph.caption}."}
    assert sum(path.arrow for path in shapes(graph, kind=Path)) == len(graph.arrows)
    assert "Stable under sne, not under ne" in legible(draw(graph.counterexample("sne", "ne")))


@pytest.mark.parametrize("count", [2, 5, 14])
def test_the_labels_of_arrows_from_one_box_stay_apart(count):
    texts = shapes(fan(count), kind=Text)
    assert {f"n≤{8 + at}" for at in range(count)} <= {text.text for text in texts}
    assert not any(a.box.overlaps(b.box) for a, b in combinations(texts, 2))


def test_a_theorem_is_a_double_arrow_without_a_bound():
    graph = fan(2, theorems=(("a", "b"),))
    assert [text.text for text in shapes(graph, kind=Text) if "≤" in text.text] == ["n≤9"]
    assert sum(path.style.stroke == "paper" for path in shapes(graph, kind=Path)) == 1
    assert "every number of players" in graph.to_tikz()
    assert "all n" in graph.to_dot() and "all n" in graph.to_mermaid()
