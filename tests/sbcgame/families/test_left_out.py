from fractions import Fraction
from itertools import combinations_with_replacement, permutations, product

import attrs
import pytest

import sbcgame
from sbcgame import all_games, exact, search, symbolic_games
from sbcgame.families.orders import moves_go_by_numbers
from sbcgame.parameters import list_of
from sbcgame.partition import Labelled
from sbcgame.registry import current_registry
from sbcgame_packing.scheduling import LoadBalancing
from sbcgame_sbc.model import BinCovering
from sbcgame_stability.individuals import nash

MACHINES = "the order of the machines"
UNDECLARED = "leaves out no order or scale that matters"
own = sbcgame.concept("own", anonymous=True)(lambda game, partition: [])
own_filter = sbcgame.partition_filter("own", anonymous=True)(lambda game, partition: True)
own_rule = sbcgame.payoff_rule("own", anonymous=True)(lambda game, coalition: [0] * len(coalition))
own_welfare = sbcgame.welfare_function("own", anonymous=True)(lambda game, partition: 1)


@sbcgame.model("own-machines")
class OwnMachines(LoadBalancing):
    pass


def speeds(games):
    return {game.speeds for game in games}


def machines(model="load-balancing", **options):
    return all_games(model, 1, max_size=1, max_speed=2, machines=3, **options)


def test_a_class_keeps_its_order_of_the_machines():
    games = all_games("load-balancing", 2, such_that=lambda game: game.speeds[0] >= game.speeds[1])
    assert search("anarchy", "nash", games).value == Fraction(3, 2)


@pytest.mark.parametrize(
    "games",
    [
        machines().for_parts(own),
        machines().for_parts(own_filter),
        machines(payoff=own_rule),
        machines(welfare=own_welfare),
        machines(such_that=lambda game: True),
        machines(OwnMachines),
        machines(min_members=2, remainder="free").for_moves(nash),
    ],
    ids=["concept", "filter", "rule", "welfare", "condition", "subclass", "regrouping"],
)
def test_whatever_is_not_known_to_ignore_the_machines_gets_each_order_once(games):
    assert sorted(game.speeds for game in games) == list(product([1, 2], repeat=3))
    assert MACHINES not in str(games)


def test_what_stays_left_out_is_named():
    ignoring = sbcgame.ignores(MACHINES)
    subclass = ignoring(sbcgame.model("ignoring")(type("Ignoring", (LoadBalancing,), {})))
    for games in machines().for_parts(nash), machines().for_parts(ignoring(own)), machines(subclass):
        assert speeds(games) == set(combinations_with_replacement([1, 2], 3))
        assert f"; up to {MACHINES}" in str(games)
    assert MACHINES not in str(machines(speeds=[2, 1, 1]))


@pytest.mark.parametrize("model", ["vector", "vector-bin-types"])
def test_every_order_of_the_dimensions_comes_once(model):
    def turned(game, order):
        sizes = tuple(sorted(tuple(size[at] for at in order) for size in game.sizes))
        return sizes, tuple((*(row[at] for at in order), row[-1]) for row in game._bins)

    listed = all_games(model, 2, dimensions=3)
    restored = [turned(game, range(3)) for game in listed.for_parts(own)]
    assert set(restored) == {turned(game, order) for game in listed for order in permutations(range(3))}
    assert len(listed) < len(restored) == len(set(restored))


def test_fixed_sizes_meet_every_order_of_the_volume():
    assert {game.volume for game in all_games("vector", 1, sizes=[[1, 0]])} == set(product([1, 2], repeat=2))


def test_the_bundled_parts_ignore_the_order_of_the_machines():
    game = sbcgame.new_game("load-balancing", sizes=[3, 2, 1], speeds=[1, 2])
    mirror = attrs.evolve(game, speeds=(2, 1))
    concepts = [each for each in current_registry().all("concept") if each.anonymous and not each.models]
    for partition in sbcgame.partitions(game):
        mirrored = sbcgame.Partition([Labelled(each, 1 - each.label) for each in partition])
        for concept in concepts:
            assert bool(sbcgame.check(game, partition, concept)) == bool(
                sbcgame.check(mirror, mirrored, concept)
            )


def test_what_cannot_be_restored_is_assumed_in_a_sweep_and_in_a_proof():
    for games in all_games("owners", 2, max_volume=2), symbolic_games("owners", 2):
        assert "up to the names of the groups, which own is assumed to ignore" in str(
            search("no-equilibrium", own, games)
        )


def test_a_part_that_may_read_the_names_gets_every_order_of_the_sizes():
    games = all_games("sbc", 2, max_volume=3, names="Ann,Bo")
    assert {game.sizes for game in games.for_parts(own)} - {game.sizes for game in games} == {(1, 2)}


def test_a_users_word_on_anonymity_is_named():
    assert "as own is declared anonymous" in str(all_games("sbc", 2).for_parts(own))
    subclass = sbcgame.model("own-covering")(type("OwnCovering", (BinCovering,), {}))
    assert "as the model own-covering is assumed anonymous" in str(all_games(subclass, 2))
    assert "declared anonymous" in str(all_games(sbcgame.ignores("the order of the players")(subclass), 2))


def rooms(declaration=lambda method: method, skills=None):
    @sbcgame.model("rooms", payoff="equal")
    class Rooms(sbcgame.SharingGame):
        skills: tuple = sbcgame.parameter(list_of(exact.positive), "The skills.", per_player=True)
        rents: tuple = sbcgame.parameter(list_of(exact.positive), "The rents.")

        @classmethod
        @declaration
        def family(cls, max_players, rooms=2, max_rent=2):
            """rooms: the number of rooms."""
            for rents in combinations_with_replacement(range(1, max_rent + 1), rooms):
                yield {"skills": [1] * max_players, "rents": rents}

        @classmethod
        @declaration
        def unknowns(cls, players, unknown, rooms=2):
            """Any skills and rents."""
            own = skills(players, unknown) if skills else [unknown.real(above=0) for _ in range(players)]
            return {"skills": own, "rents": [unknown.real(above=0) for _ in range(rooms)]}

    return Rooms


def falling(players, unknown):
    skills = [unknown.real(above=0)]
    while len(skills) < players:
        skills.append(unknown.real(above=0, at_most=skills[-1]))
    return skills


def assumed_falling(players, unknown):
    skills = [unknown.real(above=0) for _ in range(players)]
    unknown.assume(skills[0] >= skills[-1])
    return skills


def scaled(players, unknown):
    return [1, *(unknown.real(above=0) for _ in range(players - 1))]


def test_a_model_that_declares_nothing_is_not_overstated():
    assert UNDECLARED in str(all_games(rooms(), 2))
    assert UNDECLARED not in str(all_games(rooms(sbcgame.leaves_out()), 2))
    assert UNDECLARED not in str(symbolic_games(rooms(), 2))
    for skills in falling, assumed_falling, scaled:
        assert UNDECLARED in str(symbolic_games(rooms(skills=skills), 2))


def test_a_users_declaration_is_restored_or_named():
    def every_order(game):
        return [{"rents": rents} for rents in permutations(game["rents"])]

    model = rooms(sbcgame.leaves_out("the order of the rooms", parameters=["rents"], restore=every_order))
    assert [game.rents for game in all_games(model, 1).for_parts(own)] == [(1, 1), (1, 2), (2, 1), (2, 2)]
    assert len(all_games(model, 1)) == 3
    assert "which own is assumed to ignore" in symbolic_games(model, 1).described_for(own)
    ordered = symbolic_games(rooms(sbcgame.leaves_out("the order of the players"), falling), 2)
    assert ordered.described_for(own).endswith("up to the order of the players")
    assert "assumed to ignore" in ordered.described_for(attrs.evolve(own, anonymous=False))


@pytest.mark.parametrize(
    "mistake",
    [
        lambda: sbcgame.leaves_out(falling),
        lambda: sbcgame.leaves_out(restore=falling),
        lambda: sbcgame.leaves_out("an order")(own),
        lambda: sbcgame.ignores(own),
        lambda: sbcgame.ignores("an order")(falling),
        lambda: list(all_games(rooms(sbcgame.leaves_out("an order", restore=dict)), 1).for_parts(own)),
    ],
)
def test_a_faulty_declaration_is_a_plugin_error(mistake):
    with pytest.raises(sbcgame.PluginError):
        mistake()


def test_regrouping_is_swept_in_every_order():
    rules = {"volume": 4, "among": [1, 2], "min_members": 2, "max_members": 3, "remainder": "free"}
    games = all_games("sbc", 4, min_players=4, **rules)
    assert search("anarchy", "nash", games).games == 5
    assert search("longest-path", "nash", games).games == 2**4


def test_a_repair_is_swept_in_every_order_where_it_breaks_a_tie_by_number():
    ne = current_registry().get("concept", "ne")
    game = sbcgame.new_game("vector", sizes=[[1, 0], [0, 1], [0, 1]], volume=[1, 1])
    mended = {
        frozenset(map(each.sizes.__getitem__, ne.repair(each, each.partition("0|1|2")).coalition_of(2)))
        for each in (game, game.renamed([1, 2, 0]))
    }
    assert len(mended) == 2
    assert moves_go_by_numbers(game, ne) and not moves_go_by_numbers(game, nash)
    assert len(all_games("vector", 2).for_moves(ne)) > len(all_games("vector", 2))
    assert len(all_games("sbc", 2).for_moves(ne)) == len(all_games("sbc", 2))


def test_an_experiment_says_which_measures_may_depend_on_the_order():
    table = sbcgame.experiment("nash", all_games("sbc", 1, max_volume=2), ["exists", "steps"])
    assert "in one order of the players, on which steps may depend" in table.summary.domain


@pytest.mark.parametrize("make", [all_games, symbolic_games, sbcgame.random_games, sbcgame.hunted_games])
@pytest.mark.parametrize(
    ("model", "fixed", "said", "unsaid"),
    [
        ("load-balancing", {"speeds": [5, 1, 1]}, "machines is 3", "greatest speed"),
        ("ordinal", {"prizes": "9"}, "prizes is 1", "greatest prize"),
        ("vector", {"volume": [2, 2, 2]}, "vectors is 3", "vectors is 2"),
        ("vector-bin-types", {"types": [[2, 2, 2, 1]]}, "vectors is 3", "vectors is 2"),
        ("bin-types", {"types": [[5, 7]]}, "with the given types", "most that a bin earns"),
        (rooms(), {"rents": [7, 8, 9]}, "rooms is 3", "max_rent"),
    ],
)
def test_a_fixed_parameter_prevails_over_a_bound(make, model, fixed, said, unsaid):
    text = str(make(model, 2, **fixed))
    assert said in text and unsaid not in text


def test_the_sizes_follow_a_fixed_volume_in_dimension_but_not_in_range():
    assert len(all_games("vector", 1, max_volume=1, volume=[1, 1, 1])) == 2**3 - 2
    games = all_games("sbc", 1, volume=12)
    assert "whole sizes below 9;" in str(games) and max(game.sizes for game in games) == (8,)
