"""Results as plain data, and back. A reader takes what defines the result, and derives the rest again."""

import re
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from sbcgame import exact
from sbcgame.analysis.convergence import Convergence
from sbcgame.errors import InputError, OutOfTime, excerpt
from sbcgame.exact import Sympy
from sbcgame.exact.extended import MINUS_INFINITY
from sbcgame.games.game import Game
from sbcgame.limits import MAX_DIGITS, in_full
from sbcgame.moves.deviation import Deviation
from sbcgame.partition import Labelled, Partition
from sbcgame.results.answers import Analysis, Outcome, Prices, Run, Step, Verdict, welfare_if_any
from sbcgame.results.plain_data import Data as Data

_NULL = type(None)
_RATIONAL = re.compile(r"[+-]?\d+(/0*[1-9]\d*|\.\d*)?|(?=.{,99}$)[+-]?[\d.]+[eE][+-]?\d+", re.ASCII)
_SPARE_DIGITS = 100_000  # reading a number takes quadratic time


def entry(data: object, key: str, *allowed: type | str) -> Any:
    """`data[key]`, which must have one of the allowed types or be one of the allowed words."""
    if not isinstance(data, Mapping) or key not in data:
        raise InputError(f'"{key}" is missing from the document')
    if type(data[key]) not in allowed and data[key] not in allowed:
        raise InputError(f'"{key}" cannot be {excerpt(data[key])}')
    return data[key]


def number_text(value: object) -> object:
    """A number as exact text, and a tuple of numbers as a list of texts. None stays None."""
    if isinstance(value, tuple):
        return list(map(number_text, value))
    return None if value is None else exact.to_text(value)


def _partition(data: object, key: str, game: Game) -> Partition:
    return game.partition(entry(data, key, list))


def write_move(move: Deviation) -> Data:
    data: Data = {name: list(getattr(move, name)) for name in ("movers", "hosts", "fired")}
    data["formed"] = list(map(list, move.formed))
    labels = [coalition.label for coalition in move.formed if type(coalition) is Labelled]
    if labels:
        data["labels"] = labels
    return data


def read_move(data: object, game: Game, origin: Partition) -> Deviation:
    movers = entry(data, "movers", list)
    formed = entry(data, "formed", list)
    if not all(type(group) is list and set(map(type, group)) <= {int} for group in (movers, *formed)):
        raise InputError("a deviation's movers and coalitions must be lists of players")
    if origin.labelled:
        labels = entry(data, "labels", list)
        if len(labels) != len(formed) or not all(type(label) is int for label in labels):
            raise InputError("a deviation needs one label for each coalition that it forms")
        formed = list(map(Labelled, formed, labels))
    return Deviation(game, origin, movers, formed)


def write_verdict(verdict: Verdict) -> Data:
    """The verdict as plain data. Its deviation comes with its result and the payoffs on both sides."""

    def payoffs(partition: Partition) -> list[object]:
        paid = verdict.game.payoff_values(partition)
        return [number_text(paid[player]) for player in verdict.game.players]

    move = verdict.deviation
    deviation = None
    if move is not None:
        deviation = write_move(move) | {
            "result": move.result.to_lists(),
            "payoffs_before": payoffs(move.origin),
            "payoffs_after": payoffs(move.result),
        }
    data: Data = {
        "concept": verdict.concept,
        "stable": verdict.stable,
        "reason": verdict.reason,
        "deviation": deviation,
        "partition": verdict.partition.to_lists(),
    }
    if verdict.remainder_decided:
        data["remainder_decided"] = True
    return data


def read_verdict(data: object, game: Game) -> Verdict:
    partition = _partition(data, "partition", game)
    move = entry(data, "deviation", dict, _NULL)
    deviation = None if move is None else read_move(move, game, partition)
    decided = False
    if isinstance(data, Mapping) and "remainder_decided" in data:
        decided = entry(data, "remainder_decided", bool)
    concept = entry(data, "concept", str)
    reason = entry(data, "reason", str, _NULL)
    return Verdict(game, concept, partition, reason, deviation, remainder_decided=decided)


def write_outcome(outcome: Outcome) -> Data:
    return {
        "goal": outcome.goal,
        "concept": outcome.concept,
        "partition": outcome.partition.to_lists(),
        "welfare": number_text(outcome.welfare),
        "bound": number_text(outcome.bound),
        "proven": outcome.proven,
    }


def read_outcome(data: object, game: Game) -> Outcome:
    """A saved optimum, or best or worst equilibrium. Its welfare is worked out again from its partition.

    Raises `InputError` if the saved welfare is another, or if the bound lies on the wrong side of it. An
    irrational bound is dropped, unless it is the welfare itself.
    """
    partition = _partition(data, "partition", game)
    welfare = game.welfare(partition)
    saved_welfare = entry(data, "welfare", str, list)
    saved_bound = entry(data, "bound", str, list, _NULL)
    stated = _rational(saved_welfare, welfare)
    if stated is not None and stated != exact.from_sympy(welfare):
        raise InputError(
            f"the saved welfare {excerpt(saved_welfare)} is not the partition's, {exact.to_text(welfare)}"
        )
    goal = entry(data, "goal", "optimum", "best", "worst")
    concept = entry(data, "concept", str, _NULL)
    bound = welfare if saved_bound == saved_welfare else exact.to_sympy(_rational(saved_bound, welfare))
    outcome = Outcome(game, goal, concept, partition, welfare, bound)
    if outcome.bound is not None:
        low, high = map(exact.from_sympy, outcome.range)
        comparable = isinstance(low, tuple) == isinstance(high, tuple) or MINUS_INFINITY in (low, high)
        if not comparable or low > high:
            raise InputError(
                f'"bound" cannot be {excerpt(saved_bound)} where the welfare is {excerpt(saved_welfare)}'
            )
    return outcome


def _rational(saved: object, welfare: Sympy) -> exact.Number | tuple[exact.Number, ...] | None:
    """The rational number, or the tuple of them, that a saved text or list spells. None for anything else.

    An irrational is never parsed, as that would evaluate a user's text. The number may exceed the usual limit
    on digits as far as the length of the true `welfare` explains.
    """
    texts: list[str] = saved if isinstance(saved, list) else [str(saved)]
    if not all(isinstance(text, str) and _RATIONAL.fullmatch(text) for text in texts):
        return None
    if sum(map(len, texts)) > _SPARE_DIGITS + 4 * len(exact.to_text(welfare)):
        raise InputError(f"{excerpt(saved)} has too many digits for this welfare")
    numbers = tuple(
        in_full(Fraction, text) if len(text) > MAX_DIGITS else exact.number(text) for text in texts
    )
    return numbers if isinstance(saved, list) else numbers[0]


def _optional_outcome(data: object, key: str, game: Game) -> Outcome | None:
    found = entry(data, key, dict, _NULL)
    return None if found is None else read_outcome(found, game)


def _write_row(prices: Prices) -> Data:
    """One concept's prices and extreme equilibria, without the optimum, which an analysis saves only once."""
    data: Data = {}
    for name in ("anarchy", "stability"):
        try:
            price = getattr(prices, name)
            status = "undefined" if prices.undefined else "exact"
        except OutOfTime:
            price = None
            status = "unsettled"
        span = getattr(prices, f"{name}_range")
        data |= {name: number_text(price), f"{name}_status": status, f"{name}_range": number_text(span)}
    extremes = {
        "worst": prices.worst and write_outcome(prices.worst),
        "best": prices.best and write_outcome(prices.best),
    }
    return data | {"exists": prices.exists, "proven": prices.proven} | extremes


def _read_row(data: object, game: Game, concept: str, optimum: Outcome | None) -> Prices:
    worst, best = (_optional_outcome(data, key, game) for key in ("worst", "best"))
    return Prices(concept, optimum, worst, best, entry(data, "exists", bool, _NULL))


def write_prices(prices: Prices) -> Data:
    return {
        "concept": prices.concept,
        **_write_row(prices),
        "optimum": prices.optimum and write_outcome(prices.optimum),
    }


def read_prices(data: object, game: Game) -> Prices:
    return _read_row(data, game, entry(data, "concept", str), _optional_outcome(data, "optimum", game))


def write_analysis(analysis: Analysis) -> Data:
    concepts = {row.concept: _write_row(row) for row in analysis.prices}
    return {
        "proven": analysis.proven,
        "optimum": analysis.optimum and write_outcome(analysis.optimum),
        "concepts": concepts,
    }


def read_analysis(data: object, game: Game) -> Analysis:
    optimum = _optional_outcome(data, "optimum", game)
    rows = entry(data, "concepts", dict)
    return Analysis(game, optimum, tuple(_read_row(row, game, name, optimum) for name, row in rows.items()))


def write_run(run: Run) -> Data:
    return {
        "concept": run.concept,
        "end": run.end,
        "start": run.start.to_lists(),
        "steps": [write_move(step.deviation) | {"result": step.result.to_lists()} for step in run],
        "partition": run.final.to_lists(),
        "welfare": number_text(welfare_if_any(run.game, run.final)),
    }


def read_run(data: object, game: Game) -> Run:
    start = _partition(data, "start", game)
    steps: list[Step] = []
    for step in entry(data, "steps", list):
        move = read_move(step, game, steps[-1].result if steps else start)
        steps.append(Step(move, _partition(step, "result", game)))
    end = entry(data, "end", "equilibrium", "cycle", "stuck", "step limit", "time limit")
    return Run(game, entry(data, "concept", str), start, tuple(steps), end)


def write_convergence(found: Convergence) -> Data:
    runs = {"converging": found.converging, "diverging": found.diverging}
    facts: Data = {"concept": found.concept, "start": found.start.to_lists(), "complete": found.complete}
    return {
        **facts,
        **found.answers,
        "best_response": found.best_response,
        **{key: None if run is None else write_run(run) for key, run in runs.items()},
    }


def read_convergence(data: object, game: Game) -> Convergence:
    saved = (entry(data, key, dict, _NULL) for key in ("converging", "diverging"))
    converging, diverging = (None if run is None else read_run(run, game) for run in saved)
    start = _partition(data, "start", game)
    complete = entry(data, "complete", bool)
    if complete and converging is None and diverging is None:
        raise InputError("a complete search for convergence holds at least one run")
    best_response = False  # earlier releases did not save it
    if isinstance(data, Mapping) and "best_response" in data:
        best_response = entry(data, "best_response", bool)
    concept = entry(data, "concept", str)
    return Convergence(game, concept, start, converging, diverging, complete, best_response)
