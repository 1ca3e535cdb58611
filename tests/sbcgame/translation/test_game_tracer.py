"""Each bundled part's formula against its plain definition."""

import math

import pytest

import sbcgame
from sbcgame.analysis.question import applies
from sbcgame.exact import from_sympy, leading
from sbcgame.registry import current_registry
from sbcgame.translation.game_tracer import every_partition, partitions_in
from sbcgame.translation.welfare import reachable, welfare_of
from traced import assert_formulas_agree, for_points, space_of

NOT_FOLLOWED = {"online-farsighted"}
TOO_SLOW = {("vector-bin-types", "factor-core")}  # nonlinear twice over
WITH_UNKNOWNS = [model.model for model in current_registry().all("model") if hasattr(model, "unknowns")]
RULES = [rule.name for rule in current_registry().all("payoff rule") if rule.fits(current_registry().model())]


def unchecked(partition, outcomes):
    """These tests make the comparison themselves."""


def concepts_of(space):
    game = space.game_at(space.samples(0)[0])
    return [c for c in current_registry().all("concept") if applies(c, game) and c.name not in NOT_FOLLOWED]


@pytest.mark.parametrize("model", WITH_UNKNOWNS)
def test_every_concept_in_every_model(model):
    space = space_of(model, 3)
    space = space_of(model, 3, form=min(2, space.form_count - 1))
    concepts = [concept for concept in concepts_of(space) if (model, concept.name) not in TOO_SLOW]
    assert_formulas_agree(space, concepts, examples=6)


@pytest.mark.parametrize(
    ("model", "players", "options"),
    [("sbc", 4, {"oversize": 1}), ("sbp", 4, {}), ("fractional", 4, {"symmetric": 1, "dislike": 0})],
)
def test_the_usual_concepts_with_more_players(model, players, options):
    space = space_of(model, players, **options)
    assert_formulas_agree(space, [*space.games.model.default_concepts, "individual"])


@pytest.mark.parametrize("rule", RULES)
def test_every_rule(rule):
    space = space_of("sbc", 3, payoff=rule, oversize=1)
    groups = {coalition for partition in every_partition(3) for coalition in partition}
    paid = {group: space.traced(rule, lambda g=group: space.game.coalition_values(g)) for group in groups}

    def agree(point):
        for group, payoffs in paid.items():
            traced = {player: space.value_at(payoff, point) for player, payoff in payoffs.items()}
            assert traced == space.game_at(point).coalition_values(group)

    for_points(space, agree, examples=30)


@pytest.mark.parametrize("welfare", current_registry().all("welfare function"), ids=lambda part: part.name)
def test_every_welfare_function(welfare):
    model = next(m for m in ("sbc", *WITH_UNKNOWNS) if welfare.fits(current_registry().model(m)))
    space = space_of(model, 4, welfare=welfare)

    def agree(point):
        game, holds = space.game_at(point), space.judge(point)
        plain = {p: leading(from_sympy(game.welfare(p, shortcuts=False))) for p in sbcgame.partitions(game)}

        def values(options):
            return {space.value_at(value, point) for guard, value in options if holds(guard)}

        traced = {
            partition: values(welfare_of(space, partition, unchecked))
            for partition in partitions_in(space.game)
        }
        assert {p: v for p, v in traced.items() if v} == {p: {value} for p, value in plain.items()}
        assert values(reachable(space, welfare.additive, unchecked)) == set(plain.values())

    for_points(space, agree)


@pytest.mark.parametrize("where", current_registry().all("filter"), ids=lambda part: part.name)
def test_every_filter(where):
    space = space_of("sbc", 4)
    tracer = space.tracer
    formulas = {
        p: space.traced("it", lambda p=p: tracer.truth(tracer.call(where, space.game, p)))
        for p in every_partition(4)
    }

    def agree(point):
        assert {p: space.judge(point)(f) for p, f in formulas.items()} == {
            p: where(space.game_at(point), p) for p in formulas
        }

    for_points(space, agree)


def test_the_concept_that_keeps_a_table_is_refused():
    with pytest.raises(sbcgame.NotProvable, match=r"online-farsighted .*farsighted\.py, line"):
        sbcgame.compare(["online-farsighted", "nash"], sbcgame.symbolic_games("sbc", 2))


@pytest.mark.parametrize(
    ("paid", "zero"),
    [(lambda value: value, 0), (lambda value: (value, 1), (0, 0))],
    ids=["numbers", "tuples"],
)
def test_to_stay_at_minus_infinity_is_to_gain_nothing(small_readings, paid, zero):
    @sbcgame.payoff_rule("worst-member", anonymous=True)
    def worst_member(game, coalition):
        worst = [min([game.values[i][j] for j in coalition if j != i] or [0]) for i in coalition]
        return [paid(value if value >= 0 else -math.inf) for value in worst]

    @sbcgame.concept("by-gains")
    def by_gains(game, partition):
        for move in sbcgame.unilateral_moves(game, partition):
            if move.gain(move.movers[0]) > zero and all(move.gain(host) >= zero for host in move.hosts):
                yield move

    graph = sbcgame.compare(
        [by_gains, "individual"], sbcgame.symbolic_games("additive", 2, payoff=worst_member)
    )
    assert graph.proved_up_to(by_gains, "individual") == graph.proved_up_to("individual", by_gains) == 2
