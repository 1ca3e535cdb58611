"""The formulas for a family's parameters are read off a few members. Here they are tried on further ones."""

from collections.abc import Callable
from itertools import count, islice

import attrs

from sbcgame import clock
from sbcgame.games.game import Game
from sbcgame.results.growth.result import Growth

# These members are made, and not computed. More expose more wrong guesses, and call the user's function more.
_MOST_CHECKED = 60
_FEWEST_CHECKED = 2
_MANY_PLAYERS = 120  # the check ends at such a member, as a matrix for more takes long to make


def with_checked_pattern(growth: Growth, family: Callable[[int], Game]) -> Growth:
    """The result with its `checked_up_to` or, if a further member refutes its pattern, with that member."""
    if growth.pattern is None:
        return growth
    indices = growth.described
    unknown = (k for k in count(indices.first, indices.step) if k not in growth.known_games)
    last_checked = None
    for done, k in enumerate(islice(unknown, _MOST_CHECKED), start=1):
        try:
            clock.tick()
            guessed = growth.pattern.game(k)
            game = family(k)
        except Exception:  # the time has ended, or the family has: nobody asked for this member
            break
        if not isinstance(game, Game):
            break
        if game != guessed:
            return attrs.evolve(growth, further_games=(*growth.further_games, (k, game)))
        last_checked = k
        if done >= _FEWEST_CHECKED and game.player_count >= _MANY_PLAYERS:
            break
    return attrs.evolve(growth, checked_up_to=last_checked)
