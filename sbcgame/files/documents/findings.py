"""The results of `compare`, `search` and `find_potential` as plain data, and back."""

import math
from collections.abc import Mapping
from typing import TypeVar, cast, get_args

from sbcgame.errors import InputError
from sbcgame.exact import number, to_sympy
from sbcgame.files.documents import answers
from sbcgame.files.documents.answers import Data, entry
from sbcgame.files.documents.conjectures import write_conjecture
from sbcgame.files.documents.games import read_game, write_game
from sbcgame.games.game import Game
from sbcgame.results.answers import Prices, Run
from sbcgame.results.finding import Finding, Goal, WorstCase
from sbcgame.results.graph import Counterexample, ImplicationGraph
from sbcgame.results.graph import write_graph as write_graph
from sbcgame.results.potential import FailedCandidate, PotentialFinding
from sbcgame.results.proof import Proof

T = TypeVar("T")


def texts_in(data: object, key: str) -> tuple[str, ...]:
    """`data[key]`, which must be a list of texts."""
    names = tuple(entry(data, key, list))
    if set(map(type, names)) - {str}:
        raise InputError(f'"{key}" must be a list of texts')
    return names


def _optional(data: Mapping[str, object], key: str, kind: type[T]) -> T | None:
    """`data[key]`, which must be of this kind, or None if it is null or missing, as earlier releases had
    less.
    """
    return None if data.get(key) is None else cast(T, entry(data, key, kind))


def _proof(data: Mapping[str, object]) -> Proof | None:
    found = _optional(data, "proof", dict)
    if found is None:
        return None
    checked = _optional(found, "checked_up_to", int)
    return Proof(entry(found, "min_players", int), entry(found, "max_players", int), None, checked)


def _game(data: Mapping[str, object]) -> Game | None:
    return None if data.get("game") is None else read_game(entry(data, "game", dict))


def read_graph(data: Mapping[str, object]) -> ImplicationGraph:
    """The saved result of `compare`. Each name in it must be one of its "concepts"."""
    concepts = texts_in(data, "concepts")

    def pair(each: object) -> tuple[str, str]:
        return entry(each, "premise", *concepts), entry(each, "conclusion", *concepts)

    def listed(key: str) -> list[object]:
        return _optional(data, key, list) or []

    counterexamples = []
    for each in entry(data, "counterexamples", list):
        game = read_game(entry(each, "game", dict))
        counterexamples.append(
            Counterexample(*pair(each), game, game.partition(entry(each, "partition", list)))
        )
    games = entry(data, "games", int)
    domain = entry(data, "domain", str)
    proved = tuple((*pair(each), entry(each, "proved_up_to", int)) for each in listed("proved"))
    return ImplicationGraph(
        concepts,
        games,
        domain,
        tuple(counterexamples),
        texts_in(data, "never_satisfied"),
        proved,
        _proof(data),
        _optional(data, "stopped", str),
        remainder_decided=bool(_optional(data, "remainder_decided", bool)),
        theorems=tuple(map(pair, listed("proved_for_all"))),
        theorems_checked_up_to=_optional(data, "theorems_checked_up_to", int),
        never_satisfied_up_to=tuple(
            (entry(each, "concept", *concepts), entry(each, "players", int))
            for each in listed("never_satisfied_up_to")
        ),
    )


def write_finding(finding: Finding) -> Data:
    """The result of `search` as plain data. "found", "value", "exact" and "conjecture" are for other
    programs.
    """
    evidence = finding.evidence
    return {
        "goal": finding.goal,
        "concept": finding.concept,
        "games": finding.games,
        "domain": finding.domain,
        "found": bool(finding),
        "value": answers.number_text(finding.value),
        "exact": finding.exact,
        "conjecture": write_conjecture(finding.by_players.conjecture()),
        "game": finding.game and write_game(finding.game),
        "prices": answers.write_prices(evidence) if isinstance(evidence, Prices) else None,
        "run": answers.write_run(evidence) if isinstance(evidence, Run) else None,
        "proved_up_to": finding.proved_up_to,
        "proof": finding.proof and finding.proof.to_data(),
        "stopped": finding.stopped,
        "max_length": "inf" if finding.max_length == math.inf else finding.max_length,
        "remainder_decided": finding.remainder_decided,
        "cut_off": finding.cut_off,
        "potential": None if finding.potential is None else write_potential(finding.potential),
        "by_players": [
            {
                "players": case.players,
                "value": answers.number_text(case.value),
                "bound": answers.number_text(case.bound),
                "exact": case.exact,
                "game": case.game and write_game(case.game),
            }
            for case in finding.by_players
        ],
    }


def _worst_case(data: Mapping[str, object]) -> WorstCase:
    players = entry(data, "players", int)
    texts = (_optional(data, key, str) for key in ("value", "bound"))
    value, bound = (None if text is None else to_sympy(number(text)) for text in texts)
    return WorstCase(players, value, _game(data), bound, entry(data, "exact", bool))


def read_finding(data: Mapping[str, object]) -> Finding:
    """The saved result of `search`. Its value is derived again from its prices or its run."""
    game = _game(data)
    evidence: Prices | Run | None = None
    if game and data.get("prices"):
        evidence = answers.read_prices(data["prices"], game)
    elif game and data.get("run"):
        evidence = answers.read_run(data["run"], game)
    goal = entry(data, "goal", *get_args(Goal))
    concept = entry(data, "concept", str)
    potential = _optional(data, "potential", dict)
    return Finding(
        goal,
        concept,
        entry(data, "games", int),
        entry(data, "domain", str),
        game,
        evidence,
        _optional(data, "proved_up_to", int) or 0,
        proof=_proof(data),
        stopped=_optional(data, "stopped", str),
        max_length=math.inf if data.get("max_length") == "inf" else _optional(data, "max_length", int),
        remainder_decided=bool(_optional(data, "remainder_decided", bool)),
        cut_off=_optional(data, "cut_off", int) or 0,
        potential=None if potential is None else read_potential(potential),
        by_players=tuple(map(_worst_case, _optional(data, "by_players", list) or ())),
    )


_REACHES = ("proved_up_to", "exists_up_to", "optimal_up_to")


def write_potential(found: PotentialFinding) -> Data:
    """The result of `find_potential` as plain data, with the move on which each failed candidate fails."""
    return {
        "concept": found.concept,
        "domain": found.domain,
        "found": bool(found),
        "words": found.words,
        **{name: getattr(found, name) for name in _REACHES},
        "proof": found.proof.to_data(),
        "assumptions": list(found.assumptions),
        "notes": list(found.notes),
        "stopped": found.stopped,
        "failures": [
            {
                "candidate": failed.candidate,
                "game": write_game(failed.game),
                "partition": failed.move.origin.to_lists(),
                "deviation": answers.write_move(failed.move),
                "result": failed.result.to_lists(),
                "before": failed.before,
                "after": failed.after,
            }
            for failed in found.failures
        ],
    }


def _failed_candidate(data: object) -> FailedCandidate:
    game = read_game(entry(data, "game", dict))
    origin, result = (game.partition(entry(data, key, list)) for key in ("partition", "result"))
    move = answers.read_move(entry(data, "deviation", dict), game, origin)
    name, before, after = (entry(data, key, str) for key in ("candidate", "before", "after"))
    return FailedCandidate(name, move, result, before, after)


def read_potential(data: Mapping[str, object]) -> PotentialFinding:
    proof = _proof(data)
    if proof is None:
        raise InputError('a saved potential needs its "proof"')
    return PotentialFinding(
        entry(data, "concept", str),
        entry(data, "domain", str),
        _optional(data, "words", str),
        proof=proof,
        assumptions=texts_in(data, "assumptions"),
        failures=tuple(map(_failed_candidate, entry(data, "failures", list))),
        notes=texts_in(data, "notes"),
        stopped=_optional(data, "stopped", str),
        **{name: entry(data, name, int) for name in _REACHES},
    )
