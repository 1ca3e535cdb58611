"""Constraints, held against a brute force that knows only sets of players and their payoffs."""

import copy
import json
import pickle
import random
from itertools import combinations, product

import attrs
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sympy.utilities.iterables import multiset_partitions

import sbcgame
from sbcgame import InputError, Partition, clock, exact, testing
from sbcgame.cli.main import main
from sbcgame.files import from_document, to_document
from sbcgame.games.enumeration import partitions_of, subsets
from sbcgame_hedonic.matrix import Additive
from sbcgame_packing.model import BinPacking
from sbcgame_sbc.model import BinCovering

ROOMS = {"min_members": 2, "max_members": 2}
CYCLIC = [[0, 3, 2, 1], [2, 0, 3, 1], [3, 2, 0, 1], [1, 1, 1, 0]]


@sbcgame.model("no-three")
class NoThree(Additive):
    def allows(self, coalition):
        return len(coalition) != 3


@sbcgame.model("zero-in-largest")
class ZeroInLargest(BinCovering):
    def allows_partition(self, partition):
        return len(partition.coalition_of(0)) == max(map(len, partition))


class Plain:
    def __init__(self, model, own, limits):
        self.game, self.limits = sbcgame.new_game(model, **own), limits
        self.free = limits["remainder"] == "free"
        self.every = [Partition(p) for p in multiset_partitions(list(self.game.players))]
        self.partitions = [p for p in self.every if all(map(self.allows, p)) and self.whole(p, len(p))]

    def allows(self, group):
        sized = self.limits["min_members"] <= len(group) <= (self.limits["max_members"] or 99)
        return sized and type(self.game).allows(self.game, group)

    def whole(self, partition, count):
        return count <= (self.limits["max_coalitions"] or 99) and self.game.allows_partition(partition)

    def stable(self, partition, concept):
        groups = [(g, g) for g in subsets(self.game.players)]
        if concept == "nash":
            groups = [((p,), tuple(sorted({p, *c}))) for p in self.game.players for c in (*partition, ())]
        before = self.game.payoff_values(partition)
        for movers, formed in groups:
            result = Partition([formed, *(set(c) - set(formed) for c in partition)])
            good = list(filter(self.allows, result))
            legal = (
                formed in good and (self.free or len(good) == len(result)) and self.whole(result, len(good))
            )
            if legal and all(self.game.coalition_values(formed)[p] > before[p] for p in movers):
                return False
        return True


@st.composite
def cases(draw):
    count = draw(st.integers(2, 5))
    model = draw(st.sampled_from(["additive", NoThree, "sbc", "sbp", ZeroInLargest]))
    numbers = st.lists(st.integers(1, 3), min_size=count, max_size=count)
    own = {"sizes": draw(numbers), "volume": 4}
    if model in ("additive", NoThree):
        own = {"values": [[(v - 2) * (i != j) for j, v in enumerate(draw(numbers))] for i in range(count)]}
    limits = {
        "min_members": draw(st.integers(1, 2)),
        "max_members": draw(st.sampled_from([None, 2, 3])),
        "max_coalitions": draw(st.sampled_from([None, 1, 2, 3])),
        "remainder": draw(st.sampled_from(["allowed", "free"])),
    }
    return model, own, limits


@settings(max_examples=50)
@given(cases(), st.sampled_from(["nash", "core"]))
def test_every_answer_matches_the_brute_force(case, concept):
    model, own, limits = case
    game, plain = sbcgame.new_game(model, **own, **limits), Plain(*case)
    other = Plain(model, own, limits | {"remainder": "allowed" if plain.free else "free"})
    stable = [p for p in plain.partitions if plain.stable(p, concept)]
    assert sorted(map(str, sbcgame.partitions(game))) == sorted(map(str, plain.partitions))
    assert sorted(map(str, sbcgame.equilibria(game, concept))) == sorted(map(str, stable))
    for partition in plain.every[::3]:
        verdict = sbcgame.check(game, partition, concept)
        assert verdict.stable == (partition in stable)
        decided = partition in plain.partitions and other.stable(partition, concept) != verdict.stable
        assert verdict.remainder_decided == decided
    if not plain.partitions:
        for ask in (sbcgame.optimum, lambda game: sbcgame.dynamics(game, concept)):
            with pytest.raises(InputError, match="allows no partition"):
                ask(game)
        return
    top, bottom = (min, max) if game.welfare_function.cost else (max, min)
    assert sbcgame.optimum(game).welfare == top(map(game.welfare, plain.partitions))
    run = sbcgame.dynamics(game, concept)
    assert set(run.partitions) <= set(plain.partitions) and run.converged == (run.final in stable)
    assert all(set(step.deviation.formed) <= set(step.result) for step in run)
    if stable:
        assert sbcgame.solve(game, concept) in stable
        assert sbcgame.best(game, concept).welfare == top(map(game.welfare, stable))
        assert sbcgame.worst(game, concept).welfare == bottom(map(game.welfare, stable))


@settings(max_examples=20)
@given(cases(), st.integers(0, 99))
def test_the_helpers_give_just_the_feasible_moves(case, pick):
    model, own, limits = case
    game, plain = sbcgame.new_game(model, **own, **limits), Plain(*case)
    count = game.player_count
    loose = sbcgame.new_game("sbc", sizes=[1] * count, volume=2)
    allowed = sbcgame.allowed_in(game)
    assert list(allowed.coalitions(game.players)) == list(filter(plain.allows, subsets(game.players)))
    classes = [(0,), tuple(range(1, count))]
    in_order = [p for p in map(Partition, partitions_of(classes)) if p in plain.partitions]
    assert model in ("sbp", ZeroInLargest) or list(allowed.partitions(classes)) == in_order
    if not plain.partitions:
        return
    partition = plain.partitions[pick % len(plain.partitions)]

    def legal(move):
        needed = move.formed if plain.free else move.changed
        return all(map(plain.allows, needed)) and plain.whole(
            move.result, sum(map(plain.allows, move.result))
        )

    def migrations(game, partition):
        return sbcgame.migrations(game, partition, groups=True, firing=True)

    for helper in (sbcgame.unilateral_moves, migrations, sbcgame.breakaways, sbcgame.joint_moves):
        expected = [(m.movers, m.formed) for m in helper(loose, partition) if legal(m)]
        assert [(m.movers, m.formed) for m in helper(game, partition)] == expected
    assert {m.result for m in sbcgame.regroupings(game, partition)} == set(plain.partitions) - {partition}
    willing = [m for m in sbcgame.joint_moves(game, partition) if not m.harms(m.movers)]
    assert list(sbcgame.joint_moves(game, partition, willing=True)) == willing


def test_a_verdict_says_when_the_remainder_decided_it():
    strict, free = (
        sbcgame.check(sbcgame.new_game("additive", values=CYCLIC, **ROOMS, **more), "0,1|2,3", "core")
        for more in ({}, {"remainder": "free", "max_coalitions": 2})
    )
    assert strict and 'with remainder="free" it is not stable' in str(strict)
    assert not free and "by default it is stable" in str(free)
    assert free.deviation.payoffs_after == (0, 3, 2, 0)
    for verdict in (strict, free):
        assert to_document(verdict)["remainder_decided"] and from_document(to_document(verdict)) == verdict


def test_after_a_free_move_the_deserted_regroup_or_the_move_is_not_made():
    game = sbcgame.new_game("additive", values=CYCLIC, **ROOMS, remainder="free")
    run = sbcgame.dynamics(game, "core", "0,1|2,3")
    assert run.end == "cycle" and str(run[0].result) == "0,3|1,2"
    assert sbcgame.search("cycle", "core", [game]).game == game
    game = sbcgame.new_game("additive", values=CYCLIC, min_members=2, remainder="free")
    assert sbcgame.dynamics(game, "nash", "0,1|2,3").end == "stuck"


@sbcgame.model("pairs-along", payoff="equal")
class PairsAlong(sbcgame.SharingGame):
    player_count: int = sbcgame.parameter(int, "")
    edges: frozenset = sbcgame.parameter(frozenset, "")
    forbids_more_than = 2

    def allows(self, coalition):
        return coalition in self.edges

    def worth(self, coalition):
        return 1


def test_a_start_is_found_or_ruled_out_in_large_games():
    def start(model, **parameters):
        game = sbcgame.new_game(model, **parameters)
        return sbcgame.dynamics(game, "nash", max_steps=0, time_limit=60).start

    items = {"sizes": [1] * 100, "volume": 7}
    assert sorted(map(len, start("sbc", **items, min_members=33, max_members=34))) == [33, 33, 34]
    assert len(start("sbc", **items, max_coalitions=2)) <= 2
    assert min(map(len, start("sbp", **items, min_members=6))) >= 6
    assert len(start("families", **items, families=list(range(10)) * 10, max_coalitions=10)) == 10
    path = random.Random(0).sample(range(30), 30)
    edges = {tuple(sorted(path[at : at + 2])) for at in range(29)}
    assert len(start(PairsAlong, player_count=30, edges=edges)) == 15
    for model, parameters in [
        ("sbc", items | {"min_members": 3, "max_members": 3}),
        ("sbc", items | {"max_members": 9, "max_coalitions": 11}),
    ]:
        with pytest.raises(InputError, match="allows no partition"):
            start(model, **parameters)
    two_odd_cliques = {*combinations(range(13), 2), *combinations(range(13, 40), 2)}
    with pytest.raises(sbcgame.NoEquilibrium, match="allows no partition"):
        sbcgame.best(PairsAlong(player_count=40, edges=two_odd_cliques), "nash", time_limit=60)


def test_breakaways_list_only_the_few_that_are_allowed():
    alone = Partition(zip(range(100)))
    for game in (
        sbcgame.new_game("sbc", sizes=[1] * 100, volume=2, max_members=2),
        sbcgame.new_game("sbp", sizes=[60] * 99 + [40], volume=100),
    ):
        with clock.limit(60):
            assert len(list(sbcgame.breakaways(game, alone))) == (4950 if game.model == "sbc" else 99)


def test_the_kit_verifies_the_declarations():
    for name, value in [("forbids_supersets", True), ("forbids_more_than", 3)]:
        model = sbcgame.model("liar")(type("Liar", (NoThree,), {name: value}))
        with pytest.raises(testing.ConformanceError, match=f"it declares {name}"):
            testing.verify(model, games=[model(values=CYCLIC)])


def test_a_declaration_lapses_in_a_strangers_subclass():
    @sbcgame.model("all-or-fitting")
    class AllOrFitting(BinPacking):
        def total(self, coalition):
            return 0 if len(coalition) == 3 else super().total(coalition)

    assert len(list(sbcgame.partitions(AllOrFitting(sizes=[2, 2, 2], volume=3)))) == 2


def test_a_shortcut_serves_only_the_constraints_that_it_names():
    scope = {"model": NoThree, "payoff": "value-sum", "concept": "nash"}
    fast = sbcgame.shortcut("check", **scope, constraints="max_members")(lambda game, partition: "fast")
    with sbcgame.isolated_registry([NoThree, fast]):
        for limits, used in [({}, True), ({"max_members": 2}, True), (ROOMS, False)]:
            game = sbcgame.new_game(NoThree, values=CYCLIC, **limits)
            assert (sbcgame.check(game, "0,1|2,3", "nash").reason == "fast") == used


def test_constraints_travel_with_the_game(tmp_path):
    plain = sbcgame.new_game("sbc", sizes=[1, 2, 3], volume=3)
    assert sbcgame.new_game("sbc", **plain.parameters, min_members=1, max_members=None) == plain
    game = sbcgame.new_game("sbc", **plain.parameters, max_members="2", remainder="free")
    assert repr(game) == repr(plain)[:-1] + ", max_members=2, remainder='free')"
    sbcgame.save(game, tmp_path / "game.json")
    sbcgame.save(plain, tmp_path / "plain.json")
    loaded = sbcgame.load(tmp_path / "plain.json", max_members=2, remainder="free")
    copies = [pickle.loads(pickle.dumps(game)), copy.copy(game), attrs.evolve(game), game.renamed([0, 1, 2])]
    for same in (*copies, loaded, sbcgame.load(tmp_path / "game.json")):
        assert same == game != plain and not same.allows((0, 1, 2))


@pytest.mark.parametrize(
    "limits",
    [{"max_members": 0}, {"min_members": 3, "max_members": 2}, {"remainder": "x"}, {"max_coalitions": 1.5}],
)
def test_bad_constraints_are_named(limits):
    with pytest.raises(InputError, match=next(iter(limits))):
        sbcgame.new_game("sbc", sizes=[1], volume=1, **limits)


class Mixin:
    max_coalitions = "mine"


@sbcgame.model("club", payoff="equal")
class Club(sbcgame.SharingGame, Mixin):
    player_count: int = sbcgame.parameter(exact.whole, "")
    max_members: int = sbcgame.parameter(exact.whole, "", default=0)
    remainder = 7
    forbids_more_than = "mine"

    def allows_partition(self):
        return False

    def worth(self, coalition):
        return self.remainder * (len(coalition) <= self.max_members)

    @classmethod
    def family(cls, max_players, max_coalitions=1):
        return [{"player_count": max_players, "max_members": max_coalitions}]


def test_a_models_own_names_come_first(capsys):
    game = sbcgame.new_game(Club, player_count=3, max_members=1, min_members=2, remainder="free")
    assert game.allows((0, 1, 2)) and not game.allows((0,))
    assert (game.remainder, game.max_members, game.min_members, game.max_coalitions) == (7, 1, 2, "mine")
    (member,) = sbcgame.all_games(Club, 3, max_coalitions=2)
    assert member.parameters == {"player_count": 3, "max_members": 2}
    with sbcgame.isolated_registry(Club):
        for line in ("optimum --player-count 3 --max-members 1", "compare nash core --max-coalitions 2"):
            assert main([*line.split(), "--model", "club"]) == 0
    assert "optimum: 21" in capsys.readouterr().out


def test_the_command_line_takes_constraints(capsys):
    rooms = "--min-members 2 --max-members 2 --remainder free --json"
    assert main(f"optimum --sizes 1,1,1,3 --volume 3 {rooms}".split()) == 0
    assert json.loads(capsys.readouterr().out)["welfare"] == "1"
    main(f"search no-equilibrium -c core --model additive --max-players 4 --prove {rooms}".split())
    assert len(json.loads(capsys.readouterr().out)["game"]["parameters"]["values"]) == 4


@pytest.mark.parametrize("limits", [{"max_coalitions": 2}, {"min_members": 2, "remainder": "free"}])
def test_proofs_and_sweeps_agree(limits):
    concepts = ["nash", "individual", "core", "online-myopic"]
    proved = sbcgame.compare(concepts, sbcgame.symbolic_games("sbc", 3, **limits))
    swept = sbcgame.compare(concepts, sbcgame.all_games("sbc", 3, max_volume=5, **limits))
    for pair in product(concepts, repeat=2):
        assert proved.implies(*pair) == swept.implies(*pair), pair


@pytest.mark.parametrize("model, limits", [("sbc", {"max_coalitions": 2}), (ZeroInLargest, {})])
def test_arrivals_keep_the_rules_about_partitions(model, limits):
    from sbcgame_variants.online import play_farsighted

    game = sbcgame.new_game(model, sizes=[3, 3, 2, 1], volume=3, **limits)
    assert play_farsighted(game) in set(sbcgame.equilibria(game, "online-farsighted"))
    if limits:
        assert {len(found) for found in sbcgame.equilibria(game, "online-myopic")} == {2}


def test_the_kit_runs_under_constraints(cli):
    line = "verify core --model additive --max-players 4 --examples 6 --min-members 2 --max-coalitions 2"
    assert cli(f"{line} --remainder free").status == 0
    assert "min_members is 2, above" in cli(f"{line} --max-members 1").err


def test_a_game_without_constraints_has_no_members_of_their_names():
    game = sbcgame.new_game("sbc", sizes=[1, 1], volume=2)
    assert (getattr(game, "max_members", 9), getattr(game, "remainder", 0)) == (9, 0)
    assert sbcgame.new_game("sbc", **game.parameters, min_members=2).max_members is None


@pytest.mark.parametrize("limits", [{}, {"max_members": 2}])
def test_a_proof_sees_whether_a_game_has_constraints(limits):
    @sbcgame.concept("unlimited")
    def unlimited(game, partition):
        if hasattr(game, "max_members"):
            yield "there is a limit"

    graph = sbcgame.compare(["nash", unlimited], sbcgame.symbolic_games("additive", 2, **limits))
    assert graph.implies("nash", unlimited) == (not limits)


@pytest.mark.parametrize(
    ("rule", "count"),
    [
        (lambda game, partition: game.forbidden(partition) is None, 5),
        (lambda game, partition: min(game.payoffs(partition)) > 0, 1),
        (lambda game, partition: game.welfare(partition) > 0, 4),
    ],
)
def test_a_rule_on_partitions_may_ask_what_validates_a_partition(rule, count):
    base = type(sbcgame.new_game("sbc", sizes=[1], volume=1))
    model = sbcgame.model("asking")(type("Asking", (base,), {"allows_partition": rule}))
    assert len(list(sbcgame.partitions(sbcgame.new_game(model, sizes=[1, 1, 1], volume=2)))) == count


@pytest.mark.parametrize("member", [2, lambda game: [1], lambda game, other: {}])
def test_a_namesake_of_sweep_identity_is_left_alone(member):
    base = type(sbcgame.new_game("sbc", sizes=[1], volume=1))
    model = sbcgame.model("namesake")(type("Namesake", (base,), {"sweep_identity": member}))
    plain = sbcgame.model("plain")(type("Plain", (base,), {}))
    assert len(sbcgame.all_games(model, 2, names="a,b")) == len(sbcgame.all_games(plain, 2, names="a,b"))
