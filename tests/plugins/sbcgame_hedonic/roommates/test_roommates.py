"""Roommates against a brute force over matchings."""

import io
import random
from itertools import combinations

import pytest
from hypothesis import given, settings

import sbcgame
from neighbour_oracle import assert_agrees, assert_travels, games
from sbcgame import InputError, NoEquilibrium
from sbcgame_hedonic.roommates.irving import stable_partners
from sbcgame_hedonic.roommates.shortcuts import possible_partners
from sbcgame_hedonic.roommates.ties import weakly_stable_partners

WISHES = {"Ann": ["Bo", "Cy"], "Bo": [["Ann", "Cy"]], "Cy": []}


def roommates(preferences, **options):
    return sbcgame.new_game("roommates", preferences=preferences, **options)


def place(lists, player, partner):
    """Lower is better. Living alone follows the list unless it is on it, and the unlisted come last."""
    ranks = [rank if isinstance(rank, list | tuple) else [rank] for rank in lists[player]]
    ranks += [] if any(player in rank for rank in ranks) else [[player]]
    return next((at for at, rank in enumerate(ranks) if partner in rank), len(ranks))


def stable_matchings(lists):
    players = range(len(lists))
    places = [[place(lists, one, other) for other in players] for one in players]

    def grown(partner):
        for one, other in combinations(partner, 2):
            if (
                places[one][other] < places[one][partner[one]]
                and places[other][one] < places[other][partner[other]]
            ):
                return
        if any(places[one][one] < places[one][other] for one, other in partner.items()):
            return
        if not (left := [player for player in players if player not in partner]):
            yield [partner[player] for player in players]
        for other in left:
            yield from grown(partner | {left[0]: other, other: left[0]})

    return list(grown({}))


def drawn(rng, count, tie=0.0, keep=1.0):
    lists = []
    for player in range(count):
        ranks = []
        for other in rng.sample(range(count), count):
            if other != player and rng.random() < keep:
                ranks[-1].append(other) if ranks and rng.random() < tie else ranks.append([other])
        lists.append(ranks)
    return lists


def of_kinds(rng, count):
    """Lists that tell only three kinds of players apart."""
    kinds = [rng.randrange(3) for _ in range(count)]
    liked = [rng.sample(range(3), rng.randint(1, 3)) for _ in range(3)]
    ties = [
        [[p for p in range(count) if kinds[p] == k and p != one] for k in liked[kinds[one]]]
        for one in range(count)
    ]
    return [list(filter(None, ranks)) for ranks in ties]


@settings(max_examples=12)
@given(games("roommates", 4))
def test_the_model_is_its_definition(game):
    def pay(player, room):
        partner = min(room - {player}, default=player)
        return place(game.preferences, player, player) - place(game.preferences, player, partner)

    assert_agrees(game, pay, lambda room: len(room) <= 2)
    assert_travels(game)


def test_irvings_algorithm_finds_a_stable_matching_exactly_if_there_is_one():
    rng, outcomes = random.Random(0), set()
    for _ in range(150):
        lists = drawn(rng, rng.randint(3, 7), keep=rng.choice([0.7, 1]))
        found = stable_partners([list(row) for row in possible_partners(roommates(lists))])
        expected = stable_matchings(lists)
        assert found in expected if expected else found is None
        outcomes.add(bool(expected))
    assert outcomes == {True, False}


def test_the_integer_program_agrees_with_brute_force():
    """Each search starts a process, so many solvable games go side by side into one."""
    rng, solvable, unsolvable = random.Random(1), [], []
    while len(solvable) < 25 or not unsolvable:
        lists = drawn(rng, 5, tie=0.15)
        lists[0][-1].append(0)  # a partner who is just as good as living alone
        (solvable if stable_matchings(lists) else unsolvable).append(lists)
    solvable = solvable[:25] + [
        lists for lists in (of_kinds(rng, 5) for _ in range(40)) if stable_matchings(lists)
    ]
    whole = [
        [[5 * at + p for p in rank] for rank in ranks] for at, lists in enumerate(solvable) for ranks in lists
    ]
    game = roommates(whole)
    found = weakly_stable_partners(possible_partners(game), list(map(game.kind, game.players)))
    for at, lists in enumerate(solvable):
        assert [partner - 5 * at for partner in found[5 * at : 5 * at + 5]] in stable_matchings(lists)
    with pytest.raises(NoEquilibrium):
        sbcgame.solve(roommates([*unsolvable[0], [], [], [], []]), "core")


def test_three_groups_that_like_one_another_in_a_circle():
    groups = [list(range(start, start + 11)) for start in (0, 11, 22)]
    lists = [[groups[(at + 1) % 3], groups[at - 1]] for at in range(3) for _ in range(11)]
    with pytest.raises(NoEquilibrium):
        sbcgame.solve(roommates(lists), "core", time_limit=30)


@pytest.mark.parametrize("options", [{}, {"min_members": 2, "remainder": "free"}])
def test_many_players(options):
    game = roommates(drawn(random.Random(0), 40, tie=0.3, keep=0.8), **options)
    found = sbcgame.solve(game, "core", time_limit=30)
    assert sbcgame.check(game, found, "core", shortcuts=False).stable
    assert sbcgame.solve(game, "core", start=found) == found


@pytest.mark.parametrize(
    "typed",
    [
        "Ann: Bo > Cy; Bo: Ann = Cy; Cy:",
        {"Ann": "Bo, Cy", "Bo": [{"Ann", "Cy"}], "Cy": ["Cy"]},
        {"Ann": {"Bo": 5, "Cy": 2}, "Bo": {"Ann": 1, "Cy": 1}, "Cy": ""},
    ],
)
def test_ways_to_write_the_lists(typed):
    assert roommates(typed) == roommates(WISHES) == roommates("1>2; 0=2; ", names="Ann,Bo,Cy")


@pytest.mark.parametrize(
    "text",
    [
        "# wishes\nAnn: Bo > Cy\nBo: Ann = Cy\n\nCy:\n",
        "Ann,Bo,Cy\nBo,Ann=Cy,\nCy,,\n",
        "Ann Bo Cy\nBo Ann = Cy\nCy",
    ],
)
def test_files_of_lists(text):
    assert sbcgame.load(io.StringIO(text), "roommates") == roommates(WISHES)


@pytest.mark.parametrize(
    ("preferences", "message"),
    [
        ({"Ann": ["Bo"]}, "player 'Ann': unknown player 'Bo'"),
        ({"Ann": ["Bo", ["Bo"]], "Bo": []}, "it has 'Bo' twice"),
        ([[[]], []], "empty tie"),
        ("A: B; A:; B:", "'A' has two lists"),
        ([3], "expected a list"),
        ({}, "at least one player"),
    ],
)
def test_bad_lists_are_named(preferences, message):
    with pytest.raises(InputError, match=message):
        roommates(preferences)


@pytest.mark.parametrize("rooms", [{}, {"min_members": 2, "remainder": "free"}, {"min_members": 2}])
def test_short_lists_are_solved_and_checked_as_the_definition_does(rooms):
    rng = random.Random(3)
    drawn = [[rng.sample(range(10), rng.randint(0, 4)) for _ in range(10)] for _ in range(12)]
    in_a_circle = [[1, 2], [2, 0], [0, 1], [4], [3], []]  # no matching is stable
    for lists in [*drawn, in_a_circle]:
        game = roommates(lists, **rooms)
        order = rng.sample(game.players, len(lists))
        partitions = [list(zip(order[::2], order[1::2], strict=True))]
        try:
            partitions.append(sbcgame.solve(game, "core"))
            assert sbcgame.check(game, partitions[-1], "core", shortcuts=False)
        except NoEquilibrium:
            assert not any(sbcgame.check(game, p, "core") for p in sbcgame.partitions(game))
        for partition in partitions:
            for concept in ("core", "strict-core"):
                fast, plain = (sbcgame.check(game, partition, concept, shortcuts=s) for s in (True, False))
                assert fast.deviation == plain.deviation


def test_thousands_with_short_lists_are_never_asked_about_all_pairs(monkeypatch):
    count, asked, score = 2000, [], type(roommates([[]])).score
    monkeypatch.setattr(type(roommates([[]])), "score", lambda *args: asked.append(1) or score(*args))
    game = roommates([[(p + 1) % count, (p - 1) % count] for p in range(count)])
    found = sbcgame.solve(game, "core")
    assert len(found) == count // 2 and sbcgame.check(game, found, "core") and len(asked) < 30 * count
