"""The games among which a local search looks for an example."""

import inspect
from collections.abc import Iterator

import attrs

from sbcgame.errors import InputError, excerpt
from sbcgame.extension.registry import current_registry
from sbcgame.families.bounds import bounds_of, whole_from
from sbcgame.families.game_class import switches_of, whole_option
from sbcgame.families.symbolic import SymbolicGames, symbolic_games
from sbcgame.families.wording import Wording, player_range, settings
from sbcgame.games.constraints import constraints_for
from sbcgame.games.game import Game
from sbcgame.parts import PayoffRule, WelfareFunction
from sbcgame.text import counted

_MOST_PLAYERS_OF_FEW_KINDS = 256  # a game of so many, with a matrix, still fits the memory of a run


@attrs.frozen(repr=False)
class HuntedGames:
    """What `hunted_games` returns. `compare`, `search` and `growth` hunt `within` it; it cannot be listed."""

    within: SymbolicGames
    seed: int
    examples: int | None
    kinds: int | None = None
    start: Game | None = None

    def __iter__(self) -> Iterator[Game]:
        raise InputError("hunted games cannot be listed; give them to compare or search, or use drawn_games")

    def __str__(self) -> str:
        games = self.within
        wording = Wording(games.model, "unknowns", games.switches, games.game_class, games.fixed)
        text = wording.games(player_range(games.min_players, games.max_players))
        shared = settings(games.model, games.fixed, games.payoff, games.welfare)
        if self.kinds:
            text += f", with at most {counted(self.kinds, 'kind')} of player"
        origin = " from a given game" if self.start else ""
        return f"a hunt with the seed {self.seed}{origin} among {text}; {shared}"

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
    kinds: int | None = None,
    start: Game | None = None,
    payoff: str | PayoffRule | None = None,
    welfare: str | WelfareFunction | None = None,
    **switches: object,
) -> HuntedGames:
    """The games of `symbolic_games`, with the same arguments, for `compare` and `search` to hunt among.

    A hunt changes one number at a time, towards its goal. What it finds is confirmed by the definitions; if
    it finds nothing, that proves nothing.

    seed: the same seed tries the same games, on any number of workers.
    examples: the most games to try. By default the time limit ends the hunt, and without one 100,000 games.
    kinds: keep to games with at most so many kinds of player, which reaches dozens of players.
    start: a game to begin from. Its payoff rule, welfare function and constraints are the defaults.

    >>> import sbcgame
    >>> games = sbcgame.hunted_games("additive", max_players=3, among=[-1, 0, 1])
    >>> sbcgame.search("no-equilibrium", "nash", games).game.player_count
    2
    """
    found: type[Game] = current_registry().model(model)
    if not inspect.ismethod(getattr(found, "unknowns", None)):
        raise InputError(f"the model {found.model} declares no unknowns to hunt with; try random_games")
    own = {*switches_of(found), *(field.name for field in found.declared())}
    # A model's own switch or parameter of either name came first.
    if "kinds" in own and kinds is not None:
        switches["kinds"] = kinds
        kinds = None
    if "start" in own and start is not None:
        switches["start"] = start
        start = None
    for name in sorted(switches.keys() & bounds_of(found.family).keys() - own):
        raise InputError(f"{name} is a bound for sweeps; give a hunt its numbers with among, or leave it out")
    if examples is not None and whole_from("examples", examples) < 1:
        raise InputError("examples must be at least 1")
    if start is not None:
        _require_start(start, found)
        payoff = payoff or start.payoff_rule
        welfare = welfare or start.welfare_function
        constraints = {
            name: given for name, given in start.parameters.items() if name in constraints_for(found)
        }
        switches = constraints | switches

    if kinds is None:
        within = symbolic_games(
            found, max_players, min_players=min_players, payoff=payoff, welfare=welfare, **switches
        )
    else:
        kinds = whole_option("kinds", kinds, 1, _MOST_PLAYERS_OF_FEW_KINDS)
        most = whole_option("max_players", max_players, 1, _MOST_PLAYERS_OF_FEW_KINDS)
        fewest = whole_option("min_players", min_players, 1, most)
        within = symbolic_games(found, 1, min_players=1, payoff=payoff, welfare=welfare, **switches)
        within = attrs.evolve(within, min_players=fewest, max_players=most)
    if start is not None and start.player_count not in within.player_counts:
        players = counted(start.player_count, "player")
        raise InputError(f"start has {players}, which is not from min_players to max_players")
    examples = examples and whole_from("examples", examples)
    return HuntedGames(within, whole_from("seed", seed), examples, kinds, start)


def _require_start(start: object, model: type[Game]) -> None:
    if not isinstance(start, Game):
        raise InputError(f"start must be a game, not {excerpt(start)}")
    if type(start) is not model:
        raise InputError(f"start is a game of the model {start.model}, but the hunt's model is {model.model}")
