"""The command `sbcgame survival`."""

from collections.abc import Iterable
from typing import Annotated, cast

import typer

import sbcgame
from sbcgame import clock
from sbcgame.cli.options import AsJson, Delivery, TimeLimit
from sbcgame.cli.output import print_json, print_table, say
from sbcgame.files import to_document
from sbcgame.registry import current_registry
from sbcgame.text import counted
from sbcgame_sbc.model import BinCovering
from sbcgame_variants import claims
from sbcgame_variants.claims import Counterexample, Survival

__all__: list[str] = []


def survival(
    payoff: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A payoff rule; may be repeated. [default: all that apply]"),
    ] = None,
    max_players: Annotated[int, typer.Option(help="The most items in a game.")] = 5,
    max_volume: Annotated[int, typer.Option(help="The greatest volume.")] = 6,
    as_json: AsJson = False,
    time_limit: TimeLimit = None,
) -> None:
    """Test which of the paper's implications and existence results survive under each payoff rule."""
    names = payoff or [rule.name for rule in current_registry().all("payoff rule") if rule.fits(BinCovering)]
    families = [sbcgame.all_games("sbc", max_players, max_volume=max_volume, payoff=name) for name in names]
    results: dict[str, Survival] = {}
    with Delivery(as_json).working("survival"), clock.limit(time_limit):
        for done, family in enumerate(families):
            # Each rule gets an equal share of the time left, so a quick one leaves more to the rest.
            share = None if time_limit is None else clock.remaining() / (len(families) - done)
            results[family.payoff.name] = claims.survival(cast(Iterable[BinCovering], family), share)

    stopped = [rule for rule, result in results.items() if result.stopped]
    games = min(result.games for result in results.values())
    if as_json:
        rules = {rule: _as_data(result) for rule, result in results.items()}
        domains = {rule: {"games": result.games, "domain": result.domain} for rule, result in results.items()}
        bounds = {"max_players": max_players, "max_volume": max_volume}
        document = {**bounds, "games": games, "domains": domains, "rules": rules}
        if stopped:
            document["stopped"] = "out of time"
        print_json(document)
        return

    say(
        f"{'The first of all' if stopped else 'All'} sbc games with at most {counted(max_players, 'item')}, "
        f"a whole volume up to {max_volume} and whole sizes below it.",
        f'"unrefuted" means unrefuted on {counted(games, "game")}, and says nothing of larger ones.',
    )
    for rule in stopped:
        say(f"Under {rule} time ran out after {counted(results[rule].games, 'game')}.")
    for family in families:
        rule = family.payoff.name
        if family.every_order:
            say(f"Under {rule} the items come in every order: {counted(results[rule].games, 'game')}.")
        elif family.assumed:
            say(f"The items come in one order, as {rule} is assumed anonymous.")
    say("")
    _show(results)


def _as_data(result: Survival) -> dict[str, object]:
    """For each claim its verdict and its counterexample, as they go into the JSON output."""

    def evidence(found: Counterexample) -> dict[str, object]:
        partition = found.partition and found.partition.to_lists()
        return {"game": to_document(found.game), "partition": partition, "reason": found.reason}

    return {
        claim: {"verdict": "refuted" if found else "unrefuted", "counterexample": found and evidence(found)}
        for claim, found in result.claims.items()
    }


def _show(results: dict[str, Survival]) -> None:
    """Print a table with a row for each claim and a column for each rule, and then the counterexamples.

    Each counterexample has a number, and is listed once for all the claims and rules that it refutes.
    """
    numbers: dict[tuple[str, ...], int] = {}

    def cell(found: Counterexample | None) -> str:
        if found is None:
            return "unrefuted"
        game = cast(BinCovering, found.game)
        partition = str(found.partition or "none is stable")
        witness = ",".join(map(str, game.sizes)), str(game.volume), partition
        number = numbers.setdefault(witness, len(numbers) + 1)
        return f"fails [{number}]"

    tested = next(iter(results.values())).claims
    verdicts = [[claim, *(cell(result.claims[claim]) for result in results.values())] for claim in tested]
    print_table(["claim", *results], verdicts)
    if numbers:
        say("", "Smallest counterexamples. Against an optimal equilibrium, the partition is a best one.", "")
        rows = [[f"[{number}]", *witness] for witness, number in numbers.items()]
        print_table(["case", "sizes", "volume", "partition"], rows)
