"""The games among which a local search looks for an example."""

import inspect
from collections.abc import Iterator

import attrs

from sbcgame.errors import InputError
from sbcgame.extension.registry import current_registry
from sbcgame.families.bounds import bounds_of, whole_from
from sbcgame.families.game_class import switches_of
from sbcgame.families.symbolic import SymbolicGames, symbolic_games
from sbcgame.families.wording import Wording, player_range, settings
from sbcgame.games.game import Game
from sbcgame.parts import PayoffRule, WelfareFunction


@attrs.frozen(repr=False)
class HuntedGames:
    """What `hunted_games` returns. `compare` and `search` hunt `within` it; it cannot be listed."""

    within: SymbolicGames
    seed: int
    examples: int | None

    def __iter__(self) -> Iterator[Game]:
        raise InputError("hunted games cannot be listed; give them to compare or search, or use drawn_games")

    def __str__(self) -> str:
        games = self.within
        wording = Wording(games.model, "unknowns", games.switches, games.game_class)
        text = wording.games(player_range(games.min_players, games.max_players))
        shared = settings(games.model, games.fixed, games.payoff, games.welfare)
        return f"a hunt with the seed {self.seed} among {text}; {shared}"

    def __repr__(self) -> str:
        return f"<{self}>"


def hunted_games(
    model: str | type[Game] | None,
    /,
    max_players: int,
    *,
    min_players: int = 1,
    seed: int = 0,
    examples: int | None = None,
    payoff: str | PayoffRule | None = None,
    welfare: str | WelfareFunction | None = None,
    **switches: object,
) -> HuntedGames:
    """The games of `symbolic_games`, with the same arguments, for `compare` and `search` to hunt among.

    A hunt changes one number at a time, towards its goal. What it finds is confirmed by the definitions; if
    it finds nothing, that proves nothing.

    seed: the same seed tries the same games, on any number of workers.
    examples: the most games to try. By default the time limit ends the hunt, and without one 100,000 games.

    >>> import sbcgame
    >>> games = sbcgame.hunted_games("additive", max_players=3, among=[-1, 0, 1])
    >>> sbcgame.search("no-equilibrium", "nash", games).game.player_count
    2
    """
    found: type[Game] = current_registry().model(model)
    if not inspect.ismethod(getattr(found, "unknowns", None)):
        raise InputError(f"the model {found.model} declares no unknowns to hunt with; try random_games")
    own = {*switches_of(found), *(field.name for field in found.declared())}
    for name in sorted(switches.keys() & bounds_of(found.family).keys() - own):
        raise InputError(f"{name} is a bound for sweeps; give a hunt its numbers with among, or leave it out")
    if examples is not None and whole_from("examples", examples) < 1:
        raise InputError("examples must be at least 1")
    within = symbolic_games(
        found, max_players, min_players=min_players, payoff=payoff, welfare=welfare, **switches
    )
    return HuntedGames(within, whole_from("seed", seed), examples and whole_from("examples", examples))
