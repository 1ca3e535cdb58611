"""The command `sbcgame power`."""

from typing import Annotated

import typer

from sbcgame import Game, InputError, OutOfTime, allowed_in, clock
from sbcgame.cli.options import AsJson, Delivery, TableOutput, TimeLimit, with_game
from sbcgame.cli.output import print_table, say, warn
from sbcgame.errors import unknown_name
from sbcgame.exact import to_text
from sbcgame.files import render_table
from sbcgame_voting.indices import Shares, banzhaf, deegan_packel, holler_packel, shapley_shubik
from sbcgame_voting.model import WeightedMajority
from sbcgame_voting.quota import of_total

_INDICES = {
    "shapley-shubik": shapley_shubik,
    "banzhaf": banzhaf,
    "holler-packel": holler_packel,
    "deegan-packel": deegan_packel,
}
_CHEAPEST_FIRST = ("banzhaf", "holler-packel", "shapley-shubik", "deegan-packel")
# A column with a longer fraction than this many characters is shown in decimals, which are easier to compare.
_LONGEST_FRACTION = 15


@with_game(model="weighted-majority")
def power(
    game: Game,
    as_json: AsJson = False,
    index: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help=f"One of {', '.join(_INDICES)}; may be repeated. [default: all]"),
    ] = None,
    time_limit: TimeLimit = None,
    table: Annotated[
        str | None, typer.Option(metavar="csv|markdown|latex", help="Print the table in this style.")
    ] = None,
    output: TableOutput = None,
) -> None:
    """Four exact power indices of weighted voters."""
    if not isinstance(game, WeightedMajority):
        raise InputError(f"power indices need the model weighted-majority, not {game.model}")
    allowed = allowed_in(game)
    if allowed.least > 1 or min(allowed.most, allowed.most_coalitions) < game.player_count:
        raise InputError("power indices count all coalitions, so they take no constraints")
    if table and as_json:
        raise InputError("give --table or --json, not both")
    if table:
        render_table(["voter"], [], table)  # refuses an unknown style before the work
    names = _chosen(index)
    delivery = Delivery(as_json, output, only_json=False)
    style = delivery.table_style()
    with delivery.working("power indices"), clock.limit(time_limit):
        shares = _affordable(game, names)
    header = ["voter", "weight", *shares]

    def rows(style: str | None) -> list[tuple[object, ...]]:
        columns = (_cells(column, exactly=style == "csv") for column in shares.values())
        voters = game.names if style and game.names else map(game.label, game.players)
        return list(zip(voters, game.weights, *columns, strict=True))

    def show() -> None:
        if table:
            print(render_table(header, rows(table), table), end="")
            return
        print_table(header, rows(None))
        if isinstance(game, WeightedMajority) and game.quota_given_as_share:
            say(f"A coalition wins with a weight of at least {of_total(game.quota, sum(game.weights))}.")

    delivery.send(
        lambda: {name: _cells(shares[name], exactly=True) if name in shares else None for name in names},
        show,
        saved=(lambda: render_table(header, rows(style), style)) if style else None,
    )


def _chosen(given: list[str] | None) -> list[str]:
    """The names of the indices asked for, each once; all if none is. An unknown name is an error."""
    names = [name.strip().casefold().replace("_", "-") for each in given or () for name in each.split(",")]
    for name in names:
        if name not in _INDICES:
            raise unknown_name("index", name, _INDICES)
    return list(dict.fromkeys(names or _INDICES))


def _affordable(game: WeightedMajority, names: list[str]) -> dict[str, Shares]:
    """The indices that fit the memory and the time, with a warning for each other.

    If none fits, it raises.
    """
    shares: dict[str, Shares] = {}
    failures: dict[str, InputError | OutOfTime] = {}
    for name in sorted(names, key=_CHEAPEST_FIRST.index):
        clock.report(name)
        try:
            shares[name] = _INDICES[name](game.weights, game.quota)
        except (InputError, OutOfTime) as error:
            failures[name] = error.with_traceback(None)  # which would keep the counts in memory
    if not shares:
        raise next(iter(failures.values()))
    for name, failure in failures.items():
        warn(f"sbcgame: warning: {name} is left out: {failure}")
    return {name: shares[name] for name in names if name in shares}


def _cells(column: Shares, exactly: bool) -> list[str]:
    """The shares as fractions, or all as decimals if one is long and they are not wanted `exactly`."""
    texts = list(map(to_text, column))
    if exactly or max(map(len, texts)) <= _LONGEST_FRACTION:
        return texts
    return [f"~{float(share):#.6g}" for share in column]
