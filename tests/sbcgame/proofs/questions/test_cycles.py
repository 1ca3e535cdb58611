"""Cycles of any length."""

import math

import pytest

import sbcgame
from sbcgame.translation.game_tracer import every_partition

GAMES = sbcgame.symbolic_games("additive", max_players=4, min_players=4, symmetric=1)
TOUR = [list(every_partition(4))[at] for at in (7, 2, 11, 0, 14, 5, 9, 3, 12, 1, 13, 4, 10, 6, 8)]


@sbcgame.concept("tour")
def tour(game, partition, first=0, last=14):
    """Along the tour up to its stop `last`, and from there back to `first` if two players like each other."""
    at = TOUR.index(partition)
    if at < last or (at == last and game.values[0][1] > 0):
        yield sbcgame.Deviation(game, partition, game.players, TOUR[at + 1 if at < last else first])


@pytest.mark.parametrize(("first", "last"), [(0, 14), (7, 14), (2, 9)])
def test_a_long_cycle_is_found(first, last):
    found = sbcgame.search("cycle", tour.using(first, last), GAMES, max_length=math.inf)
    assert found.value == last - first + 1 and found.game.values[0][1] > 0
    assert not sbcgame.search("cycle", tour.using(first, last), GAMES)


@pytest.mark.parametrize(("start", "reached"), [(0, True), (11, True), (12, False)])
def test_a_start_may_be_any_number_of_steps_away(start, reached):
    def there(game, partition):
        return partition == TOUR[start]

    found = sbcgame.search("cycle", tour.using(9, 11), GAMES, where=there, max_length=math.inf)
    assert bool(found) == reached and "within" not in found.domain


def test_a_proof_says_so_and_is_saved(tmp_path, monkeypatch):
    monkeypatch.setattr("sbcgame.proofs.results.PotentialFirst.take", lambda *_: 0)  # no potential
    games, path = sbcgame.symbolic_games("sbp", max_players=3), tmp_path / "found.json"
    for _ in range(2):
        found = sbcgame.search("cycle", "core", games, max_length=math.inf, checkpoint=tmp_path / "kept")
    assert "up to 3 players: no game has an improving cycle." in str(found)
    assert "no game with a cycle of core moves" in found.to_smtlib()
    sbcgame.save(found, path)
    assert "Infinity" not in path.read_text() and sbcgame.load(path).max_length == math.inf


@pytest.mark.parametrize("steps", [-math.inf, math.nan, 1, 2.5])
def test_a_length_that_is_none(steps):
    with pytest.raises(sbcgame.InputError):
        sbcgame.search("cycle", "nash", GAMES, max_length=steps)
