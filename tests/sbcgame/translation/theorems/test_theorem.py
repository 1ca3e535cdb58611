"""Implications for every number of players: which are found, and which must not be."""

import json
import logging
import math
from fractions import Fraction
from itertools import pairwise

import attrs
import pytest

import sbcgame
from sbcgame import unilateral_moves
from sbcgame.registry import current_registry
from sbcgame.studies.neighbours import Neighbours
from sbcgame.studies.setting import Setting
from sbcgame.studies.statements import about_neighbours
from sbcgame.translation.theorems import reading_check
from sbcgame.translation.theorems.theorem import Theorems, why_no_theorems
from sbcgame_hedonic.matrix import Additive

FEE = Fraction(1, 2)
OPTIONS = {"most": 40}


@pytest.fixture(autouse=True)
def quick_checks(monkeypatch):
    """The checks of a user's readings have tests of their own."""
    monkeypatch.setattr(reading_check, "_FOR_A_USERS_CODE", reading_check._Effort(3, sizes=0, random_moves=3))


def concept(given):
    if isinstance(given, str | sbcgame.parts.Concept):
        return current_registry().get("concept", given)
    return sbcgame.concept(given.__name__.strip("<>"))(given)


def prover(model="additive", **terms):
    theorems = Theorems.about(sbcgame.symbolic_games(model, 3, **terms))
    return lambda premise, conclusion: bool(theorems.find(concept(premise), concept(conclusion)))


implies = prover()


@sbcgame.concept("worthwhile", anonymous=True, implied_by=["nash"])
def worthwhile(game, partition):
    for move in sbcgame.unilateral_moves(game, partition):
        (mover,) = move.movers
        if move.benefits(mover) and move.gain(mover) + sum(map(move.gain, move.hosts)) > 0:
            yield move


@sbcgame.payoff_rule("crowded", models="sbc")
def crowded(game, coalition):
    return [-math.inf if len(coalition) > 40 else 1] * len(coalition)


@pytest.mark.parametrize(
    ("model", "chain"),
    [
        ("sbc", ["fne2", "fne1"]),
        ("owners", ["msne", "fne1"]),
        ("additive", ["strict-core", "core", "k-core:3", "k-core", "individually-rational"]),
        ("load-balancing", ["strong-nash", "nash", "majority-in", "separate-majority", "contractual"]),
        ("additive", ["nash", worthwhile, "individual"]),
    ],
)
def test_theorems_and_not_their_converses(model, chain):
    holds = prover(model)
    for strong, weak in pairwise(chain):
        assert holds(strong, weak) and not holds(weak, strong)


def with_continue(game, partition):
    """The same as `individual`, as are the next ones."""
    moves = unilateral_moves(game, partition, alone=True)
    for move in moves:
        before, after = move.change(move.movers[0])
        if after <= before:
            continue
        if not [host for host in move.hosts if move.gain(host) < 0]:
            yield move
            return


def with_else(game, partition):
    for move in unilateral_moves(game, partition):
        for host in move.hosts:
            if move.harms(host):
                break
        else:
            for mover in move.movers:
                if move.payoffs_after[mover] > move.payoffs_before[mover]:
                    yield move


def accept(move, players):
    for player in players:  # noqa: SIM110
        if move.harms(player):
            return False
    return True


def with_a_function(game, partition):
    return (m for m in unilateral_moves(game, partition) if m.benefits(m.movers) if accept(m, m.hosts))


def with_a_count(game, partition):
    for move in unilateral_moves(game, partition):
        against, wanted = 0, False
        for player in game.players:
            if player in move.hosts and move.harms(player):
                against += 1
            elif player in move.movers and move.benefits(player):
                wanted = True
        if wanted and against < 1:
            yield move


def with_the_least(game, partition):
    yield from [
        move
        for move in unilateral_moves(game, partition)
        if min(map(move.gain, move.hosts), default=0) >= 0 and all(move.gain(p) > 0 for p in move.movers)
    ]


@pytest.mark.parametrize("own", [with_continue, with_else, with_a_function, with_a_count, with_the_least])
def test_ways_to_write_one_concept(own):
    own = concept(own)
    assert implies(own, "individual") and implies("individual", own) and not implies(own, "nash")


def where(test):
    def narrower(game, partition):
        for move in unilateral_moves(game, partition):
            if move.benefits(move.movers) and test(move):
                yield move

    return concept(narrower)


@pytest.mark.parametrize(
    "test",
    [
        lambda move: len(set(move.hosts)) != 40,
        lambda move: not move.hosts or sum(map(move.harms, move.hosts)) / len(move.hosts) != 1 / 40,
        lambda move: len(list(filter(move.harms, move.hosts))) // 8 < 5,
        lambda move: sum(move.harms(p) for p in (*move.hosts, *move.deserted)) <= 20 + len(move.hosts) / 2,
        lambda move: not move.hosts or sum(map(move.gain, move.hosts)) / len(move.hosts) != 10**9 + FEE,
        lambda move: all(abs(move.gain(host)) != 1000 * move.gain(move.movers[0]) for host in move.hosts),
    ],
)
def test_a_rare_difference_from_nash(test):
    assert implies("nash", where(test)) and not implies(where(test), "nash")


def with_a_budget(game, partition):
    seen = 0
    for move in unilateral_moves(game, partition):
        seen += 1  # noqa: SIM113
        if move.benefits(move.movers) and seen < 5000:
            yield move


def giving_up(game, partition):
    for move in unilateral_moves(game, partition):
        if len(move.hosts) == 40 and not move.benefits(move.movers):
            break
        if move.benefits(move.movers):
            yield move


def first_decides(move):
    for host in move.hosts:
        return len(move.hosts) < 40 or move.benefits(host)
    return True


def read_twice(move):
    gains = map(move.gain, move.hosts)
    return sum(gains) == sum(gains)


@pytest.mark.parametrize(
    "own",
    [
        with_a_budget,
        giving_up,
        where(first_decides),
        where(read_twice),
        where(lambda move: len(move.hosts) < 10**6),
        where(lambda move: Fraction(1) / (len(move.hosts) - 40) < 2),
        where(lambda move: len(move.hosts) < 40 or move.benefits(move.hosts[0])),
    ],
)
def test_other_code_is_left_to_bounded_proofs(own):
    assert not implies(own, "nash") and not implies("nash", own)


def flag_in_two_loops(move):
    veto = False
    for group in (move.hosts, move.deserted):
        for player in group:
            if move.harms(player):
                veto = True
    return not veto or len(move.deserted) < 40


def iterator_that_sees_the_total(move):
    votes = 0
    for _ in (host for host in move.hosts if votes < 40):
        votes += 1
    return votes == len(move.hosts)


def fewer_than(move, most=10**3, **rest):
    return len(move.hosts) < most


@pytest.mark.parametrize(
    ("test", "why"),
    [
        (flag_in_two_loops, "veto, which changes within two loops"),
        (iterator_that_sees_the_total, "an iterator that reads votes"),
        (lambda move: fewer_than(move, **OPTIONS), "a call with **"),
        (lambda move: len(move.hosts) + 1e16 > 1e16, "a float that rounds"),
    ],
)
def test_what_the_reading_would_miss_is_refused(test, why):
    assert f"the reader cannot account for {why}" in why_no_theorems(where(test))


def test_payoffs_that_may_be_infinite():
    """A gain out of minus infinity is no more than itself less one."""
    holds, less = (
        prover("sbc", payoff=crowded),
        where(lambda m: all(m.gain(p) > m.gain(p) - 1 for p in m.movers)),
    )
    assert holds("nash", worthwhile) and holds(worthwhile, "individual")
    assert implies(less, "nash") and not holds(less, "nash")


def test_owners_labels_and_requirements():
    assert not prover("owners")("nash", worthwhile)  # it fails on two movers
    assert not prover("owners")("core", "individually-rational")
    assert implies("strong-nash", "core") and not prover("load-balancing")("strong-nash", "core")
    picky = sbcgame.concept("picky", requires=lambda game, partition: len(partition) < 40)(
        worthwhile.function
    )
    assert implies(picky, worthwhile) and not implies(worthwhile, picky)


def test_a_graph_shows_its_theorems(tmp_path):
    games = sbcgame.symbolic_games("additive", max_players=14)
    graph = sbcgame.compare(["nash", worthwhile], games, time_limit=60)
    assert graph.proved_for_all("nash", worthwhile) and not graph.proved_for_all(worthwhile, "nash")
    assert (graph.proved_up_to("nash", worthwhile), graph.stopped) == (14, None)
    assert "nash => worthwhile  proved for every number of players" in str(graph)
    assert "assuming" not in graph.domain
    assert graph.to_networkx().edges["nash", "worthwhile"]["proved_for_all"]
    assert json.loads(graph.to_json())["proved_for_all"] == [{"premise": "nash", "conclusion": "worthwhile"}]
    assert "; Any number of players" in graph.to_smtlib("nash", worthwhile)
    assert "; 4 players" not in graph.to_smtlib()
    sbcgame.save(graph, tmp_path / "graph.json")
    loaded = sbcgame.load(tmp_path / "graph.json")
    assert loaded.proved_for_all("nash", "worthwhile") and loaded.theorems_checked_up_to == 3
    assert "for all moves among up to 3 players" in str(loaded)
    assert "prove them again" in str(attrs.evolve(loaded, theorems_checked_up_to=None))


def test_a_premise_may_first_hold_with_many_players():
    late = sbcgame.concept("late", requires=lambda game, partition: len(partition) > 3)(worthwhile.function)
    graph = sbcgame.compare([late, worthwhile], sbcgame.symbolic_games("additive", max_players=4))
    assert graph.theorems == (("late", "worthwhile"),) and not graph.never_satisfied


def test_a_premise_that_never_held_was_tried_only_on_few_players(tmp_path):
    late = sbcgame.concept("late", requires=lambda game, partition: len(partition) > 3)(worthwhile.function)
    graph = sbcgame.compare([late, worthwhile], sbcgame.symbolic_games("additive", max_players=2))
    sbcgame.save(graph, tmp_path / "graph.json")
    for text in (str(graph), graph.to_dot(), str(sbcgame.load(tmp_path / "graph.json"))):
        assert "every number" in text and "late holds for no partition with up to 2 players" in text


def test_the_logger_says_which_theorems_were_found(caplog):
    with caplog.at_level(logging.INFO, "sbcgame"):
        assert implies("nash", "individual") and not implies("individual", "nash")
        assert not implies("nash", with_a_budget)
    found, false, unread = caplog.messages
    assert found.startswith("nash => individual: theorem: it holds for every number of players")
    assert "some move may break nash and not individual" in false
    assert f"(test_theorem.py, line {with_a_budget.__code__.co_firstlineno + 3}); give it its value" in unread
    assert why_no_theorems(concept("nash")) is None


def test_the_kit_shows_its_theorems():
    report = sbcgame.testing.verify(worthwhile, model="sbc", max_players=2, examples=2)
    assert report.theorems == ["nash implies worthwhile"] and "every number of players" in str(report)


def test_a_study_shows_the_nearest_theorems():
    """With symmetric values it equals `nash`, which no theorem about one move can show."""
    games = sbcgame.symbolic_games("additive", 3, symmetric=1)
    concepts = [worthwhile, *map(concept, ["nash", "majority-out", "contractual"])]
    neighbours = Neighbours(concepts, Setting(games.model, games.payoff, games.welfare, {}), 9, "worthwhile")
    neighbours.keep(sbcgame.compare(concepts, games), 3)
    said = {each.claim: each.verdict for each in about_neighbours(neighbours, "worthwhile")}
    assert said["worthwhile = nash"].endswith("; nash => worthwhile is proved for every number of players")
    assert said["worthwhile => majority-out"].startswith("proved for up to 3 players")
    assert said["worthwhile => contractual"].startswith("proved for every number of players")
    assert not neighbours.pairs["contractual"].pairs(4)


def test_an_equality_that_is_a_theorem_one_way_only():
    forty = where(lambda move: len(move.hosts) != 40)
    graph = sbcgame.compare(["nash", forty, "individual"], sbcgame.symbolic_games("additive", max_players=2))
    assert graph.lines()[1:4] == [
        "  nash = narrower     proved for up to 2 players",
        "  nash => individual  proved for every number of players",
        "  nash => narrower    proved for every number of players",
    ]
    assert "n ≤ 2" in graph.to_dot() and "all n" not in graph.to_dot()  # the arrow starts at both


@pytest.mark.parametrize("promise", [{}, {"forbids_more_than": 4}, {"forbids_supersets": True}])
def test_no_theorem_rests_on_what_a_users_model_promises(promise):
    def firing(game, partition):
        for move in sbcgame.migrations(game, partition, firing=True):
            if move.benefits(move.movers):
                yield move

    def joining(game, partition):
        for move in sbcgame.migrations(game, partition):
            if move.benefits(move.movers):
                yield move

    members = {"__doc__": "Teams.", "allows": lambda self, coalition: len(coalition) in (1, 5), **promise}
    with sbcgame.isolated_registry():
        holds = prover(sbcgame.model("teams", payoff="value-sum")(type("Teams", (Additive,), members)))
        assert holds(firing, joining) == holds("strong-nash", "nash") == (not promise)
        assert holds("nash", "individual") and holds("nash", joining)
