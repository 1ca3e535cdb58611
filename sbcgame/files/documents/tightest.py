"""The result of `tightest` as plain data, and back."""

from collections.abc import Mapping
from types import NoneType

from sbcgame.errors import InputError
from sbcgame.exact import Sympy, number, to_sympy
from sbcgame.files.documents.answers import Data, entry, number_text
from sbcgame.files.documents.games import read_game, write_game
from sbcgame.results.graph import Counterexample
from sbcgame.results.proof import Proof
from sbcgame.results.tightest import End, Interval, Tightest

_PLAIN_FIELDS = {
    "premise": str,
    "conclusion": str,
    "argument": str,
    "whole": bool,
    "rising": bool,
    "exact": bool,
    "fails_there": bool,
    "proved_up_to": int,
    "games": int,
    "domain": str,
    "tested": int,
}
_NUMBERS = ("value", "fails_to", "holds_at")


def write_tightest(found: Tightest) -> Data:
    data: Data = {name: getattr(found, name) for name in _PLAIN_FIELDS}
    data |= {name: number_text(getattr(found, name)) for name in _NUMBERS}
    data["attained"] = found.attained
    data["proof"] = None if found.proof is None else found.proof.to_data()
    data["stopped"] = found.stopped
    data["within"] = None
    if found.within is not None:
        data["within"] = {"low": _write_end(found.within.low), "high": _write_end(found.within.high)}
    data["example"] = None if found.example is None else _write_example(found.example)
    return data


def _write_end(end: End | None) -> Data | None:
    return None if end is None else {"value": number_text(end.value), "included": end.included}


def _write_example(example: Counterexample) -> Data:
    return {
        "premise": example.premise,
        "conclusion": example.conclusion,
        "game": write_game(example.game),
        "partition": example.partition.to_lists(),
        "python": example.to_python(),
    }


def read_tightest(data: Mapping[str, object]) -> Tightest:
    example = entry(data, "example", dict, NoneType)
    proof = entry(data, "proof", dict, NoneType)
    found = Tightest(
        **{name: entry(data, name, kind) for name, kind in _PLAIN_FIELDS.items()},
        value=_read_number(data, "value"),
        fails_to=_read_number(data, "fails_to"),
        holds_at=_read_number(data, "holds_at"),
        example=None if example is None else _read_example(example),
        proof=None if proof is None else _read_proof(proof),
        stopped=entry(data, "stopped", str, NoneType),
        within=_read_within(data),
    )
    if found.fails_to is None and (found.example is not None or found.fails_there):
        raise InputError('a saved tightest value with an example needs its "fails_to"')
    return found


def _read_within(data: Mapping[str, object]) -> Interval | None:
    if data.get("within") is None:
        return None
    within = entry(data, "within", dict)
    return Interval(_read_end(within, "low"), _read_end(within, "high"))


def _read_end(within: Mapping[str, object], side: str) -> End | None:
    end = entry(within, side, dict, NoneType)
    if end is None:
        return None
    return End(to_sympy(number(entry(end, "value", str))), entry(end, "included", bool))


def _read_number(data: Mapping[str, object], key: str) -> Sympy | None:
    text = entry(data, key, str, NoneType)
    return None if text is None else to_sympy(number(text))


def _read_proof(data: Mapping[str, object]) -> Proof:
    checked = entry(data, "checked_up_to", int, NoneType)
    return Proof(entry(data, "min_players", int), entry(data, "max_players", int), None, checked)


def _read_example(data: Mapping[str, object]) -> Counterexample:
    game = read_game(entry(data, "game", dict))
    partition = game.partition(entry(data, "partition", list))
    return Counterexample(entry(data, "premise", str), entry(data, "conclusion", str), game, partition)
