"""The result of `growth` as plain data, and back. The reader fits the formula again, so that it holds."""

from collections.abc import Mapping
from typing import get_args

from sbcgame.errors import InputError
from sbcgame.files.documents import answers
from sbcgame.files.documents.answers import Data, entry
from sbcgame.files.documents.conjectures import write_conjecture
from sbcgame.files.documents.findings import texts_in
from sbcgame.files.documents.games import read_game, write_game
from sbcgame.results.answers import Prices, Run
from sbcgame.results.growth.members import GrowthGoal, Member, conjecture_about
from sbcgame.results.growth.notation import Notation
from sbcgame.results.growth.result import Growth

_NULL = type(None)


def write_growth(growth: Growth) -> Data:
    return {
        "goal": growth.goal,
        "concept": growth.concept,
        "status": growth.headline(Notation()),
        "conjecture": _write_conjecture(growth),
        "family": growth.family_sentence(Notation()),
        "members": list(map(_write_member, growth.members)),
        "further_games": [{"k": k, "game": write_game(game)} for k, game in growth.further_games],
        "checked_up_to": growth.checked_up_to,
        "domain": growth.domain,
        "games": growth.games,
        "notes": list(growth.notes),
        "stopped": growth.stopped,
    }


def _write_conjecture(growth: Growth) -> Data | None:
    """With the result's own formula and limit, which are narrower if the conjecture leaves out members."""
    data = write_conjecture(growth.fit)
    if data is None:
        return None
    return data | {
        "formula": str(growth.formula),
        "limit": None if growth.limit is None else str(growth.limit),
    }


def _write_member(member: Member) -> Data:
    evidence = member.evidence
    return {
        "k": member.k,
        "status": member.status,
        "value": answers.number_text(member.value),
        "range": answers.number_text(member.range),
        "game": member.game and write_game(member.game),
        "prices": answers.write_prices(evidence) if isinstance(evidence, Prices) else None,
        "run": answers.write_run(evidence) if isinstance(evidence, Run) else None,
    }


def _read_member(data: object, goal: GrowthGoal) -> Member:
    """One member of the family. Its value is derived again from its prices or its run."""
    k = entry(data, "k", int)
    saved_game = entry(data, "game", dict, _NULL)
    if saved_game is None:
        return Member(goal, k, None, "out of time")
    game = read_game(saved_game)
    if goal != "longest-path":
        return Member.priced(goal, k, game, answers.read_prices(entry(data, "prices", dict), game))
    run = entry(data, "run", dict, _NULL)
    if run is None:
        return Member(goal, k, game, entry(data, "status", "undefined", "out of time"))
    return Member(goal, k, game, "proven", answers.read_run(run, game))


def read_growth(data: Mapping[str, object]) -> Growth:
    """The saved result of `growth`, with its formula fitted anew to the members."""
    goal = entry(data, "goal", *get_args(GrowthGoal))
    members = tuple(_read_member(each, goal) for each in entry(data, "members", list))
    ks = [member.k for member in members]
    if not ks or ks != sorted(set(ks)):
        raise InputError("a saved growth needs members, in rising order of k")
    further = entry(data, "further_games", list)
    return Growth(
        goal,
        entry(data, "concept", str),
        members,
        conjecture_about(members),
        domain=entry(data, "domain", str),
        games=entry(data, "games", int),
        notes=texts_in(data, "notes"),
        stopped=entry(data, "stopped", str, _NULL),
        further_games=tuple(
            (entry(each, "k", int), read_game(entry(each, "game", dict))) for each in further
        ),
        checked_up_to=entry(data, "checked_up_to", int, _NULL) if "checked_up_to" in data else None,
    )
