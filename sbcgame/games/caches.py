"""What is remembered about a game. It is kept apart, so that no name can clash with a model's."""

from functools import cached_property

from sbcgame.exact import Value
from sbcgame.games.allowed import Allowed
from sbcgame.games.definition import Definition
from sbcgame.partition import Coalition

_KEY = "the engine's caches"  # no attribute can have this name


class Caches:
    """What the helpers for moves read in their loops. All else is kept through sbcgame/caching.py."""

    def __init__(self, game: Definition, promises: bool = True) -> None:
        self._game = game
        self.promises = promises
        self.allowed = Allowed(game, promises)
        self.constrained = not self.allowed.everything
        self.paid: dict[object, dict[int, Value]] = {}
        """What `Game.coalition_values` has worked out."""

    @cached_property
    def agent_of(self) -> dict[int, Coalition]:
        """For each player, all the players of its owner; empty without owners."""
        return {player: agent for agent in self._game.agents or () for player in agent}

    @cached_property
    def local(self) -> bool:
        """Whether all that matters to a player is its entry in `paid` for its own coalition."""
        overridden = sum("coalition_values" in vars(base) for base in type(self._game).__mro__) > 1
        return not (self._game.externalities or self.agent_of or overridden)


def caches_of(game: Definition) -> Caches:
    """A game's caches, which are made on first use."""
    try:
        found: Caches = game.__dict__[_KEY]
    except KeyError:
        found = game.__dict__[_KEY] = Caches(game)
    return found


def without_promises(game: Definition) -> None:
    """Start a game's caches so that they rest on its definition alone, as a proof must."""
    game.__dict__[_KEY] = Caches(game, promises=False)


def is_stand_in(game: Definition) -> bool:
    """Whether a tracer has set the game up, and has put things of its own into the caches."""
    caches = game.__dict__.get(_KEY)
    return caches is not None and not caches.promises


def renew_caches(game: Definition) -> None:
    """Forget the payoffs, and work out again what is allowed."""
    old = game.__dict__.pop(_KEY, None)
    game.__dict__.pop("_paid", None)
    if old is not None:
        if game.__dict__.get("allows", old.allowed.own) is not old.allowed.own:
            del game.__dict__["allows"]  # the limits on size that `Allowed` has put around the model's
        caches_of(game)


def allowed_in(game: Definition) -> Allowed:
    """The one place to ask which coalitions and partitions may exist in `game`, and to list them.

    It joins the model's rules and the user's constraints, and has these members:

    least, most, most_coalitions: the limits on members and on coalitions, as numbers.
    free: whether the remainder is free.
    everything: whether nothing is forbidden.
    separable: whether every partition into allowed coalitions is allowed.
    coalition, partition: methods that say whether one is allowed.
    coalitions: a method that lists the allowed coalitions of some players, small ones first.

    >>> import sbcgame
    >>> allowed = allowed_in(sbcgame.new_game("sbp", sizes=[2, 2, 1], volume=3, min_members=2))
    >>> list(allowed.coalitions(range(3))), allowed.least, allowed.everything
    ([(0, 2), (1, 2)], 2, False)
    """
    return caches_of(game).allowed
