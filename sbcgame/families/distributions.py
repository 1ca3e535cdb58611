"""The named distributions, and the draws from which a model makes a game."""

import inspect
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import TypeAlias, TypeVar

import attrs

from sbcgame import exact
from sbcgame.clock import tick, ticking
from sbcgame.errors import InputError, unknown_name
from sbcgame.exact import Number
from sbcgame.families.seeded import SeededRandom

T = TypeVar("T")
Sampler: TypeAlias = Callable[[SeededRandom, int], Iterable[object]]
"""Takes a generator and a count, and draws so many numbers."""

_MOST_NUMBERS = 10**8  # for one game; more would exhaust the memory before any error was shown
_MOST_TRIES = 100_000  # for one number of `among`; more would allow rarer ones, and delay the error


def _require(holds: bool, what: str) -> None:
    if not holds:
        raise InputError(what)


def _uniform(low: Number, high: Number, step: Number = 1) -> Sampler:
    _require(low <= high and step > 0, "low must not be above high, and the step must be above zero")
    last = (high - low) // step
    _require(low + last * step == high, f"steps of {step} do not lead from low to high; give the step")
    return lambda rng, count: (low + rng.randint(0, last) * step for _ in range(count))


def _normal(mean: Number, deviation: Number, step: Number = Fraction(1, 1000)) -> Sampler:
    _require(deviation > 0 and step > 0, "the deviation and the step must be above zero")
    return lambda rng, count: (
        round((mean + deviation * rng.standard_normal()) / step) * step for _ in range(count)
    )


def _gnp(probability: Number, absent: Number = 0) -> Sampler:
    """The entries of a random graph in which each edge is present with this probability."""
    _require(0 <= probability <= 1, "the probability must be from 0 to 1")
    return lambda rng, count: (
        1 if rng.randint(1, probability.denominator) <= probability.numerator else absent
        for _ in range(count)
    )


def _gnm(edges: Number, absent: Number = 0) -> Sampler:
    """The entries of a random graph with just so many edges."""
    present = exact.whole(edges)

    def sample(rng: SeededRandom, count: int) -> list[Number]:
        _require(present <= count, f"there is room for {count} edges only")
        entries = [1 if at < present else absent for at in ticking(range(count))]
        rng.shuffle(entries)
        return entries

    return sample


_NAMED: dict[str, Callable[..., Sampler]] = {"uniform": _uniform, "normal": _normal, "gnp": _gnp, "gnm": _gnm}
_EXAMPLES = {"uniform": "-10,10", "normal": "0,10", "gnp": "1/2", "gnm": "8"}
_GRAPHS = ("gnp", "gnm")


def _parsed(text: str) -> tuple[str, list[str]]:
    """The name and the arguments of a text such as "uniform:1,9"."""
    name, _, arguments = text.partition(":")
    return name.strip().casefold(), arguments.split(",") if arguments.strip() else []


def draws_graphs(distribution: object) -> bool:
    return isinstance(distribution, str) and _parsed(distribution)[0] in _GRAPHS


def _each(function: Callable[..., object], rng: SeededRandom, count: int) -> Iterable[object]:
    return (function(rng) for _ in range(count))


def sampler_for(distribution: str | Callable[..., object]) -> Sampler:
    """The sampler for a text such as "uniform:1,9", or for a function that draws one number."""
    if not isinstance(distribution, str):
        return partial(_each, distribution)
    name, arguments = _parsed(distribution)
    if name not in _NAMED:
        raise unknown_name("distribution", name, _NAMED)
    signature = inspect.signature(_NAMED[name])
    try:
        signature.bind(*arguments)
    except TypeError:
        *needed, optional = signature.parameters
        usage = f"{name}:{','.join(needed)}[,{optional}], such as {name}:{_EXAMPLES[name]}"
        raise InputError(f"the distribution {name} is written {usage}") from None
    try:
        return _NAMED[name](*map(exact.number, arguments))
    except InputError as error:
        raise InputError(f"the distribution {name}: {error}") from None


def sampler_within(distribution: str | Callable[..., object] | None, among: Sequence[Number]) -> Sampler:
    """The distribution, conditional on these numbers; without one, each is as likely."""
    if distribution is None:
        return lambda rng, count: (rng.choice(among) for _ in range(count))
    sampler = sampler_for(distribution)
    if isinstance(distribution, str) and _parsed(distribution)[0] == "gnm":  # its numbers are not independent
        return sampler

    def one(rng: SeededRandom) -> Number:
        for _ in ticking(range(_MOST_TRIES)):
            number = exact.number(*sampler(rng, 1))
            if number in among:
                return number
        raise InputError(f"among has none of {_MOST_TRIES:,} numbers that the distribution gave")

    return partial(_each, one)


@attrs.frozen
class Draws:
    """What a model's class method `drawn(players, draws)` makes its parameters from.

    `random` is a `random.Random`, for whatever else the model leaves to chance.

    >>> import sbcgame
    >>> @sbcgame.model("club", payoff="equal")
    ... class Club(sbcgame.SharingGame):
    ...     fees: tuple = sbcgame.parameter(tuple, "What each member pays.", per_player=True)
    ...     @classmethod
    ...     def drawn(cls, players, draws):
    ...         return {"fees": sorted(draws.numbers(players))}
    >>> [game.fees for game in sbcgame.drawn_games(Club, 3, "gnm:1", examples=1)]
    [(0, 0, 1)]
    """

    random: SeededRandom
    _sampler: Sampler

    def numbers(self, count: int) -> list[Number]:
        """`count` numbers from the distribution."""
        _require(count <= _MOST_NUMBERS, f"a game is drawn from at most {_MOST_NUMBERS:,} numbers")
        tick()
        return list(map(exact.number, ticking(self._sampler(self.random, count))))

    def matrix(self, players: int, symmetric: int = 0) -> list[list[Number]]:
        """A number for each ordered pair of the `players` or, if `symmetric`, each pair; a zero diagonal."""
        numbers = iter(self.numbers(players * (players - 1) // (2 if symmetric else 1)))
        rows: list[list[Number]] = []
        for player in range(players):
            tick()
            earlier = [row[player] for row in rows] if symmetric else islice(numbers, player)
            rows.append([*earlier, 0, *islice(numbers, players - player - 1)])
        return rows

    def ranking(self, things: Iterable[T]) -> list[T]:
        """The `things` in the falling order of a number drawn for each. Chance breaks the ties."""
        shuffled = list(ticking(things))
        self.random.shuffle(shuffled)
        scored = zip(self.numbers(len(shuffled)), shuffled, strict=True)
        return [thing for _, thing in sorted(scored, key=lambda pair: -pair[0])]
