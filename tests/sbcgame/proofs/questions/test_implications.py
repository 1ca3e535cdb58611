from fractions import Fraction
from itertools import permutations

import pytest

import sbcgame
from sbcgame.parameters import list_of
from sbcgame.symbolic.formulas.solver import Solver, Undecided
from sbcgame.translation.game_tracer import GameTracer
from toys import EIGHT, TEXTBOOK

pytestmark = pytest.mark.usefixtures("no_theorems")


def assert_examples_are_real(graph, concepts=None):
    for found in graph.counterexamples:
        premise, conclusion = ((concepts or {}).get(name, name) for name in (found.premise, found.conclusion))
        assert sbcgame.check(found.game, found.partition, premise, shortcuts=False)
        assert not sbcgame.check(found.game, found.partition, conclusion, shortcuts=False)
        assert graph.proved_up_to(found.premise, found.conclusion) == found.game.player_count - 1


def test_the_eight_concepts():
    graph = sbcgame.compare(EIGHT, sbcgame.symbolic_games("sbc", 5))
    swept = sbcgame.compare(EIGHT, sbcgame.all_games("sbc", 5, max_volume=8))
    assert len(graph.counterexamples) == 38
    assert graph.arrows == swept.arrows
    assert {graph.proved_up_to(*pair) for pair in permutations(EIGHT, 2) if graph.implies(*pair)} == {5}
    assert {swept.proved_up_to(*pair) for pair in permutations(EIGHT, 2)} == {0}
    assert_examples_are_real(graph)
    assert all(found.game.volume <= 9 and found.game.scale == 1 for found in graph.counterexamples)


@pytest.mark.parametrize("model", ["additive", "ranked"])
def test_the_textbook_concepts(few_paths, model):
    graph = sbcgame.compare(TEXTBOOK, sbcgame.symbolic_games(model, 3))
    assert len(graph.counterexamples) == 39
    assert_examples_are_real(graph)


def by_gain(name, test, **declared):
    @sbcgame.concept(name, **declared)
    def concept(game, partition):
        return (
            m for m in sbcgame.unilateral_moves(game, partition) if test(m.gain(m.movers[0]), m.movers[0])
        )

    return concept


def test_a_narrow_window_is_found_and_not_scaled(few_paths):
    window = by_gain("window", lambda gain, _: gain > 0 and not Fraction(1000, 3001) < gain < Fraction(1, 3))
    graph = sbcgame.compare([window, "nash"], sbcgame.symbolic_games("additive", 3))
    assert (graph.proved_up_to(window, "nash"), graph.proved_up_to("nash", window)) == (1, 3)
    assert_examples_are_real(graph, {"window": window})


def test_ranks_have_no_values_between_them(few_paths):
    whole, odd = (
        by_gain("whole", lambda gain, _: gain >= 1),
        by_gain("odd", lambda gain, _: gain > 0 and gain != 3),
    )
    graph = sbcgame.compare([whole, odd, "nash"], sbcgame.symbolic_games("ranked", 3))
    assert (graph.proved_up_to(whole, "nash"), graph.proved_up_to(odd, "nash")) == (3, 2)
    assert_examples_are_real(graph, {"whole": whole, "odd": odd})


def test_a_concept_that_looks_at_numbers_gets_every_partition():
    @sbcgame.concept("apart")
    def apart(game, partition):
        return ["no"] * (partition.coalitions == ((0, 2, 4), (1, 3)))

    anything = sbcgame.concept("anything")(lambda game, partition: [])
    assert (
        sbcgame.compare([anything, apart], sbcgame.symbolic_games("sbc", 5)).proved_up_to(anything, apart)
        == 4
    )


def test_a_false_claim_of_anonymity_is_caught():
    last = by_gain("not-the-fifth", lambda gain, player: gain > 0 and player != 4, anonymous=True)
    with pytest.raises(sbcgame.NotProvable, match="declares anonymous=True"):
        sbcgame.compare(["nash", last], sbcgame.symbolic_games("additive", 5, min_players=5))


def test_a_claim_of_anonymity_that_fails_at_one_partition_is_caught():
    anything = sbcgame.concept("anything", anonymous=True)(lambda game, partition: [])
    odd = sbcgame.concept("odd", anonymous=True)(lambda game, p: ["odd"] * ((1, 3) in p and (0, 4) in p))
    with pytest.raises(sbcgame.NotProvable, match=r"odd .* declares anonymous=True"):
        sbcgame.compare([anything, odd], sbcgame.symbolic_games("additive", 5, min_players=5))


def with_worth(worth):
    @sbcgame.model("roles", payoff="equal")
    class Roles(sbcgame.SharingGame):
        skills: tuple = sbcgame.parameter(list_of(sbcgame.exact.positive), "The skills.", per_player=True)

        def worth(self, coalition):
            return Fraction(worth(self.skills, coalition))

        @classmethod
        def unknowns(cls, players, unknown):
            return {"skills": [unknown.real(above=0) for _ in range(players)]}

    return sbcgame.symbolic_games(Roles, 5, min_players=5)


def test_a_model_is_not_taken_to_treat_its_players_alike():
    plain = with_worth(lambda skills, coalition: -(coalition == (1, 4)))
    anything = sbcgame.concept("anything", anonymous=True)(lambda game, partition: [])
    assert (1, 4) in sbcgame.compare([anything, "nash"], plain).counterexample(anything, "nash").partition
    hidden = with_worth(lambda skills, coalition: -(coalition == (1, 4) and 1000 < skills[1] < 1001))
    with pytest.raises(sbcgame.NotProvable, match="renamed"):
        sbcgame.compare([anything, "nash"], hidden)


def test_a_result_names_the_declarations_that_it_trusts():
    own = sbcgame.concept("own", anonymous=True)(lambda game, partition: ["alone"] * (len(partition) > 1))
    few, many = (sbcgame.compare([own, "nash"], sbcgame.symbolic_games("additive", n)) for n in (5, 6))
    assert "assuming" not in few.domain
    assert many.domain.endswith("beyond 5 players, assuming the anonymity of own")


def test_a_true_claim_of_anonymity_is_used():
    plain = by_gain("plain", lambda gain, _: gain > 0, anonymous=True)
    graph = sbcgame.compare(["nash", plain], sbcgame.symbolic_games("fractional", 5, min_players=5))
    assert graph.to_smtlib(plain, "nash").count("(check-sat)") == 7


def test_a_wrong_formula_ends_the_proof(monkeypatch):
    right = GameTracer.stable
    monkeypatch.setattr(GameTracer, "stable", lambda self, concept, partition: right(self, nash, partition))
    nash = sbcgame.registry.current_registry().get("concept", "nash")
    with pytest.raises(sbcgame.NotProvable, match="its formula and its code differ"):
        sbcgame.compare(["individual", "nash"], sbcgame.symbolic_games("additive", 3))


def test_unknown_is_no_proof(monkeypatch):
    point = Solver.point

    def gives_up(self, formulas, **options):
        if len(self._names) > 2:
            raise Undecided
        return point(self, formulas, **options)

    monkeypatch.setattr(Solver, "point", gives_up)
    graph = sbcgame.compare(["strict-core", "pareto"], sbcgame.symbolic_games("additive", 4))
    assert (graph.proved_up_to("strict-core", "pareto"), graph.stopped) == (2, "the solver could not decide")


def test_an_example_that_must_be_irrational_is_left_open():
    root = by_gain("root", lambda gain, _: gain > 0 and gain * gain != 2)
    graph = sbcgame.compare([root, "nash"], sbcgame.symbolic_games("additive", 2))
    assert (graph.implies(root, "nash"), graph.proved_up_to(root, "nash"), bool(graph.stopped)) == (
        True,
        1,
        True,
    )


def test_a_filter_and_a_concept_that_never_holds(unchecked_formulas):
    never = sbcgame.concept("never")(lambda game, partition: ["no"])
    graph = sbcgame.compare(["sne", "ne", never], sbcgame.symbolic_games("sbc", 4), where="no-leftover")
    assert (graph.proved_up_to("sne", "ne"), graph.never_satisfied) == (4, ("never",))


def test_the_kit_proves_and_refutes_declarations():
    from sbcgame.testing import ConformanceError, verify

    assert verify("fne2", max_players=3, examples=3).proved == {"fne2 implies fne1": 3}
    patient = by_gain("patient", lambda gain, _: gain > Fraction(1, 1000), implies=["nash"])
    with pytest.raises(ConformanceError, match="patient implies nash: refuted by"):
        verify(patient, model="additive", max_players=2, examples=3)
