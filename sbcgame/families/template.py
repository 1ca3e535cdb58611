"""A model's `unknowns`, run without a solver: where its numbers stand, and which values are in range."""

import operator
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Self, TypeAlias

import attrs

from sbcgame.clock import tick, ticking
from sbcgame.exact import Number
from sbcgame.extension.users_code.snapshot import cached_per_model
from sbcgame.games.game import Game
from sbcgame.parameters import Parameters

Path: TypeAlias = tuple[object, ...]
"""The keys and positions that lead to a place in nested parameters, such as ("values", 0, 1)."""
Switches: TypeAlias = tuple[tuple[str, int], ...]


def leaves(thing: Any, path: Path = ()) -> Iterator[tuple[Path, Any]]:
    """Everything within nested dicts, lists and tuples that is none of those itself, each with its path."""
    if isinstance(thing, Mapping):
        for key, entry in thing.items():
            yield from leaves(entry, (*path, key))
    elif isinstance(thing, list | tuple):
        for position, entry in enumerate(thing):
            yield from leaves(entry, (*path, position))
    else:
        yield path, thing


@attrs.frozen(eq=False)
class Blank:
    """The unknown that was declared at `position`, or with None anything that is computed from unknowns."""

    position: int | None = None
    choices: tuple[Number, ...] = ()
    limited_by: tuple[int | None, ...] = ()
    """The positions of the blanks among its bounds."""

    def _computed(self, *others: object) -> Self:
        return type(self)()

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = __truediv__ = __rtruediv__ = _computed
    __neg__ = __pos__ = __abs__ = __pow__ = __lt__ = __le__ = __gt__ = __ge__ = _computed
    __and__ = __rand__ = __or__ = __ror__ = __invert__ = _computed


class _Blanks:
    """Stands in for the argument of a model's `unknowns`, and hands out a `Blank` for each unknown."""

    def __init__(self) -> None:
        self.made: list[Blank] = []
        self.has_ranks = False
        self.has_assumptions = False

    def real(self, *, among: Iterable[Number] = (), **bounds: object) -> Blank:
        tick()
        limits = tuple(bound.position for bound in bounds.values() if isinstance(bound, Blank))
        self.made.append(Blank(len(self.made), tuple(among), limits))
        return self.made[-1]

    def ranks(self, things: Iterable[Hashable]) -> dict[Hashable, "_Rank"]:
        self.has_ranks = True
        return dict.fromkeys(ticking(things), _Rank())

    def assume(self, *conditions: object) -> None:
        self.has_assumptions |= bool(conditions)


class _Rank(Blank):
    """It stands for a place in a list, which is no number of the game's."""


class _Values:
    """Stands in for the argument of a model's `unknowns`: it hands out given numbers, and checks them."""

    def __init__(self, values: Sequence[Number]) -> None:
        self._values = iter(values)
        self.in_range = True

    def real(self, *, among: Iterable[Number] = (), **bounds: Number | None) -> Number:
        value = next(self._values)
        choices = tuple(among)
        self.assume(*(_TESTS[name](value, end) for name, end in bounds.items() if end is not None))
        self.assume(not choices or value in choices)
        return value

    def assume(self, *conditions: object) -> None:
        self.in_range &= all(conditions)


_TESTS = {"above": operator.gt, "at_least": operator.ge, "below": operator.lt, "at_most": operator.le}


@attrs.frozen
class Template:
    """The parameters of the games of so many players, in each of their `forms`, with blanks in them."""

    model: type[Game]
    players: int
    switches: Switches
    forms: list[Parameters]
    blanks: list[Blank]
    has_ranks: bool
    has_assumptions: bool

    @property
    def first_form(self) -> Parameters:
        return self.forms[0] if self.forms else {}

    def places(self) -> Iterator[tuple[Path, Blank]]:
        """Where the first form has a blank for a number."""
        return ((path, leaf) for path, leaf in leaves(self.first_form) if type(leaf) is Blank)

    @property
    def may_be_normalised(self) -> bool:
        """Whether it may put its numbers in order or to scale, as an author does without loss of generality.

        It cannot if each entry, but for a zero diagonal, is an unknown that only other parameters bound.
        """
        if self.has_assumptions or len(self.forms) > 1:
            return True
        parameter_of = {blank.position: path[0] for path, blank in self.places()}
        for path, leaf in leaves(self.first_form):
            if type(leaf) is Blank:
                others = [parameter_of.get(position, path[0]) for position in leaf.limited_by]
                if leaf.position is None or path[0] in others:
                    return True
            elif isinstance(leaf, Number):
                on_the_diagonal = leaf == 0 and len(path) == 3 and path[1] == path[2]
                if not on_the_diagonal and path != ("player_count",):
                    return True
        return False

    def filled(self, values: Sequence[Number]) -> list[Parameters]:
        """Each form with these values for the blanks; none if they are out of the declared ranges."""
        given = _Values(values)
        try:
            forms = _forms(self.model, self.players, given, self.switches)
        except ZeroDivisionError:
            return []
        return forms if given.in_range else []


def _forms(model: Any, players: int, unknown: object, switches: Switches) -> list[Parameters]:
    """Call the model's `unknowns`, and list the one or several dicts of parameters that it gives."""
    found = model.unknowns(players, unknown, **dict(switches))
    return [dict(form) for form in ticking([found] if isinstance(found, Mapping) else found)]


@cached_per_model
def template_of(model: Any, players: int, switches: Switches) -> Template:
    """The model's parameters for so many players and these switches, with a blank for each unknown."""
    blanks = _Blanks()
    forms = _forms(model, players, blanks, switches)
    return Template(model, players, switches, forms, blanks.made, blanks.has_ranks, blanks.has_assumptions)
