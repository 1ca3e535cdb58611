"""The program on pairs for concepts that count who gains and who loses, held against their definitions."""

import random
from fractions import Fraction
from itertools import product

import pytest
import z3

import sbcgame
from sbcgame import NoEquilibrium, PluginError, testing
from sbcgame.counting import ALWAYS, CountingRule, counting_rule
from sbcgame.parts import ANY
from sbcgame.registry import current_registry
from sbcgame_hedonic.pairwise import counting_search, shortcuts
from sbcgame_hedonic.pairwise.network import Network
from sbcgame_hedonic.pairwise.stable_program import _Means, _Sums, bundled_rule


def gains(move, players):
    return sum(move.benefits(player) for player in players)


@sbcgame.concept("two-thirds")
def two_thirds(game, partition):
    for move in sbcgame.unilateral_moves(game, partition):
        (mover,) = move.movers
        if move.gain(mover) > 0 and gains(move, move.hosts) >= Fraction(2, 3) * len(move.hosts):
            yield move


@sbcgame.concept("altruist")
def altruist(game, partition):
    for move in sbcgame.unilateral_moves(game, partition):
        voters = move.hosts + move.deserted
        if gains(move, voters) > len(voters) // 2 + move.harms(move.movers):
            yield move


@sbcgame.concept("weak-joining")
def weak_joining(game, partition):
    for move in sbcgame.unilateral_moves(game, partition, alone=False):
        vetoes = [host for host in move.hosts if move.harms(host)]
        if not move.harms(move.movers) and len(vetoes) != 1 and not move.benefits(move.deserted):
            yield move


@sbcgame.concept("shares")
def shares(game, partition):
    for move in sbcgame.migrations(game, partition):
        ahead = gains(move, move.hosts) * len(move.deserted) >= gains(move, move.deserted) * len(move.hosts)
        if move.benefits(move.movers) and ahead and 2 * len(move.hosts) < game.player_count:
            yield move


@sbcgame.concept("crowded")
def crowded(game, partition):
    for move in sbcgame.unilateral_moves(game, partition):
        if move.benefits(move.movers) and len(move.hosts) < 40:
            yield move


@sbcgame.concept("fee")
def fee(game, partition):
    for move in sbcgame.unilateral_moves(game, partition):
        if move.gain(move.movers[0]) > 100:
            yield move


@sbcgame.concept("small-harm")
def small_harm(game, partition):
    for move in sbcgame.unilateral_moves(game, partition):
        if move.benefits(move.movers) and all(move.gain(host) > -1000 for host in move.hosts):
            yield move


@sbcgame.concept("not-seven")
def not_seven(game, partition):
    for move in sbcgame.unilateral_moves(game, partition):
        if move.benefits(move.movers) and move.movers[0] != 7:
            yield move


def concept_of(name):
    return current_registry().get("concept", name)


def drawn(seed, model, count, most=None):
    rng = random.Random(seed)
    values = [[Fraction(rng.randint(-2, 2), 1 + seed % 2) for _ in range(count)] for _ in range(count)]
    return sbcgame.new_game(model, values=values, max_members=most)


def chasing(count):
    """One player follows another, who is indifferent to all the rest and flees."""
    values = [[-(i != j) for j in range(count)] for i in range(count)]
    values[0][1] = 1
    return sbcgame.new_game("additive", values=values)


def test_the_rules_that_are_not_read_are_those_of_the_code():
    for name in ("nash", "individual"):
        read, given = counting_rule(concept_of(name), 9), bundled_rule(name == "individual")
        for counts in product(range(2), repeat=6):
            assert [test.holds(counts) for test in read[1:]] == [test.holds(counts) for test in given[1:]]


@pytest.mark.parametrize("concept", [fee, small_harm, not_seven, "core", "exchange"])
def test_other_concepts_have_no_rule(concept):
    assert counting_rule(concept_of(concept), 22) is None


def test_a_rule_changes_where_its_code_does():
    test = counting_rule(crowded, 60).gaining
    assert test.holds([9, 20, 10, 0, 0, 0]) and not test.holds([10, 20, 10, 0, 0, 0])


def stable_by_the_program(game, rule):
    """All its solutions, from Z3, which needs no process for each."""
    network = Network(game.values, game.model == "fractional", sbcgame.allowed_in(game).most)
    pairs = (_Means if network.mean else _Sums)(network, rule)

    def some(literals):
        return f"(or false {' '.join(f'(= x{max(each, ~each)} {int(each >= 0)})' for each in literals)})"

    program, solver = pairs.program, z3.SimpleSolver()
    text = [
        f"(declare-const x{at} Int) (assert (<= {least} x{at} {most}))"
        for at, (least, most) in enumerate(program._ranges)
    ]
    text += [f"(assert {some(clause)})" for clause in program._clauses]
    for terms, low, high, only_if in program._sums:
        total = " ".join(f"(* {factor} x{at})" for at, factor in terms.items())
        text.append(f"(assert (or {some(~each for each in only_if)} (<= {low} (+ 0 {total}) {high})))")
    solver.from_string("".join(text))
    together = {at: z3.Int(f"x{at}") for row in pairs.together for at in row}
    while solver.check() == z3.sat:
        values = {at: solver.model()[variable].as_long() for at, variable in together.items()}
        yield game.partition(pairs.partition(values))
        solver.add(z3.Or([together[at] != value for at, value in values.items()]))


@pytest.mark.parametrize(
    "concept", ["joint-majority", "contractual", two_thirds, altruist, weak_joining, shares]
)
def test_the_program_has_just_the_stable_partitions(small_readings, concept, seeds=range(1), count=4):
    rule = counting_rule(concept_of(concept), count)
    for seed, (model, most) in product(
        seeds, [("additive", None), ("additive", 3), ("fractional", count - 1), ("fractional", None)]
    ):
        game = drawn(seed + (most or 0) + len(rule.name), model, count, most)
        stable = set(sbcgame.equilibria(game, concept, shortcuts=False))
        assert set(stable_by_the_program(game, rule)) == stable


@pytest.mark.parametrize(("model", "concept"), [("additive", altruist), ("fractional", "joint-majority")])
def test_the_worst_is_that_of_the_definition(small_readings, monkeypatch, model, concept):
    monkeypatch.setitem(shortcuts.FEW_PLAYERS, "solve", 0)
    found, plain = (sbcgame.worst(drawn(2, model, 5), concept, shortcuts=fast) for fast in (True, False))
    assert (found.welfare, found.proven) == (plain.welfare, True)


@sbcgame.concept("tolerant")
def tolerant(game, partition):
    for move in sbcgame.unilateral_moves(game, partition):
        if move.benefits(move.movers) and sum(map(move.harms, move.hosts)) < 2:
            yield move


@pytest.mark.parametrize("ask", [sbcgame.solve, sbcgame.best])
def test_none_exists_among_many_players(small_readings, ask):
    with pytest.raises(NoEquilibrium, match="no tolerant equilibrium"):
        ask(chasing(22), tolerant, time_limit=60)


def test_the_size_of_a_gain_is_not_taken_for_its_sign():
    assert sbcgame.check(chasing(22), sbcgame.solve(chasing(22), fee), fee)


def test_a_partition_that_the_definition_rejects_is_never_given(monkeypatch):
    monkeypatch.setattr(counting_search, "counting_rule", lambda *_: CountingRule("tolerant", ~ALWAYS))
    with pytest.raises(PluginError, match="does not do what its source says"):
        sbcgame.solve(chasing(13), tolerant)


def test_the_kit_checks_a_shortcut_for_any_concept():
    @sbcgame.shortcut("solve", model="additive", payoff=ANY, concept=ANY)
    def together(game, start, concept):
        return [game.players] if concept.name == "nash" else NotImplemented

    with pytest.raises(testing.ConformanceError, match="which is not stable"):
        testing.verify(together, games=[chasing(2)])
