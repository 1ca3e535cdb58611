import copy
import pickle

import networkx
import pytest

import sbcgame
from sbcgame.results.graph import Counterexample, ImplicationGraph

REFUTED = tuple(Counterexample("ε<&>", name, None, None) for name in ("sne", "copy"))
GRAPH = ImplicationGraph(("sne", "copy", "ε<&>"), 9, "small", REFUTED)


@pytest.mark.parametrize("layout", ["graphml", "gml", "gexf"])
def test_networkx_writes_the_graph(layout, tmp_path):
    getattr(networkx, f"write_{layout}")(GRAPH.to_networkx(), tmp_path / "graph")
    found = getattr(networkx, f"read_{layout}")(tmp_path / "graph")
    assert list(found.edges) == [("sne", "ε<&>")] and "copy" in found.nodes["sne"]["concepts"]


def test_a_class_is_a_tuple_of_names():
    graph = GRAPH.to_networkx()
    for same in (graph, copy.deepcopy(graph), pickle.loads(pickle.dumps(graph))):
        assert dict(same.nodes(data="concepts")) == {"sne": ("sne", "copy"), "ε<&>": ("ε<&>",)}
        assert not isinstance(same.nodes["sne"]["concepts"], str)


def test_the_other_counterexamples_follow_from_the_essential_ones(cli):
    names = ["nash", "individual", "contractual", "core", "pareto"]
    graph = sbcgame.compare(names, sbcgame.all_games("additive", 3))
    essential = graph.essential_counterexamples

    def refuted_by(found):
        stable = {name: bool(sbcgame.check(found.game, found.partition, name)) for name in names}
        return {(a, b) for a in names for b in names if stable[a] and not stable[b]}

    assert set().union(*map(refuted_by, essential)) == {
        (c.premise, c.conclusion) for c in graph.counterexamples
    }
    assert len(essential) < len(graph.counterexamples) / 2
    line = f"compare {' '.join(names)} --model additive --max-players 3"
    assert cli(line).out.count("=/=>") == len(essential)
    assert cli(f"{line} --all-counterexamples").out.count("=/=>") == len(graph.counterexamples)
    assert len(cli(f"{line} --json").json()["counterexamples"]) == len(graph.counterexamples)
