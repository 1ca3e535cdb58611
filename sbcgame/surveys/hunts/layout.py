"""Where a model's unknowns stand among its parameters, and which of them the players of one kind share."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple, TypeAlias

import attrs

from sbcgame.errors import InputError
from sbcgame.exact import Number
from sbcgame.families.symbolic import SymbolicGames
from sbcgame.families.template import Blank, Template, leaves, template_of
from sbcgame.games.allowed import definer
from sbcgame.games.definition import Definition
from sbcgame.parameters import converted

Address: TypeAlias = tuple[Any, ...]
"""Where an unknown stands among the parameters, as ("values", 2, 3); or RANK, a player and a thing. In games
with few kinds of player, a kind stands in place of each player."""
Values: TypeAlias = dict[Address, Number]

RANK = "a rank"
_NOWHERE = ""  # in place of a parameter's name, for an unknown that is no parameter's entry

# In a family a player's list may grow without end. Its first entries and its last are free, and those
# between share one number. More free entries reach more families, and slow the search.
_FREE_ENTRIES = 3


class Slot(NamedTuple):
    """One call of `unknown.real`. Slots of one `address` get one value, from `among` if that is not empty."""

    address: Address
    fixed: Number | None
    among: Sequence[Number]


class Layout:
    """The unknowns of the games of one number of players, in the order in which the model declares them."""

    def __init__(self, games: SymbolicGames, players: int) -> None:
        self._games = games
        self._template = _template(games, players)
        self.form_count = len(self._template.forms)

        fields = attrs.fields_dict(games.model)
        given = {name: converted(fields[name], games.fixed[name]) for name in games.fixed if name in fields}
        self._fixed = {path: leaf for path, leaf in leaves(given) if isinstance(leaf, Number)}

        self.must_check_numbers = False
        """Whether a game may have a number outside `among` although each of its unknowns is within it."""
        numbers = games.game_class.numbers
        if numbers:
            own = [blank for path, blank in self._template.places() if path[0] in numbers.parameters]
            computed = any(blank.position is None for blank in own)
            fixed = any(name in given for name in numbers.parameters)
            self.must_check_numbers = computed or fixed or self.form_count > 1

    @cached_property
    def slots(self) -> list[Slot]:
        """One for each unknown, with its address, for games in which all players may differ."""
        first_place: dict[int | None, Address] = {}
        for path, blank in self._template.places():
            first_place.setdefault(blank.position, path)
        numbers = self._games.game_class.numbers
        slots = []
        for position, blank in enumerate(self._template.blanks):
            address = first_place.get(position, (_NOWHERE, position))
            among = tuple(choice for choice in blank.choices if isinstance(choice, Number))
            if numbers and address[0] in numbers.parameters:
                among = numbers.among
            slots.append(Slot(address, self._fixed.get(address), among))
        return slots

    @cached_property
    def traced_slots(self) -> list[Slot]:
        """As `slots`, but an unknown from which one player's entry is computed has that entry's address."""
        traced = []
        seen: dict[Address, int] = {}
        for position, slot in enumerate(self.slots):
            if slot.address[0] != _NOWHERE:
                traced.append(slot)
                continue
            changed = self._entries_changed_by(position)
            place = changed[0] if changed else (_NOWHERE,)
            # The two entries of a symmetric matrix belong to one pair. Anything wider is nobody's own.
            if len([path for path in changed if path[0] == place[0]]) > 2:
                place = (_NOWHERE,)
            seen[place] = seen.get(place, 0) + 1
            traced.append(slot._replace(address=(*place, f"unknown {seen[place]}")))
        return traced

    def _entries_changed_by(self, position: int) -> list[Address]:
        """The addresses in the parameters that depend on the unknown at `position`, found by changing it."""
        values = list(range(2, len(self.slots) + 2))
        before = self._entries(values)
        values[position] += len(values)
        after = self._entries(values)
        return [path for path in before if before[path] != after.get(path)]

    def _entries(self, values: Iterable[Number]) -> dict[Address, object]:
        """The parameters' entries by their addresses, when the unknowns have these `values`."""
        return dict(leaves(declared_form(self._games, self._template.players, _Unchecked(values), 0)))


class _Unchecked:
    """It stands for `Unknowns`, and hands out its values whatever their ranges."""

    def __init__(self, values: Iterable[Number]) -> None:
        self._values = iter(values)

    def real(self, **ranges: object) -> Number:
        return next(self._values)

    def assume(self, *conditions: object) -> None:
        pass


def declared_form(games: SymbolicGames, players: int, unknown: object, form: int) -> Mapping[str, Any]:
    """The parameters that the model's `unknowns` makes. Where it gives several forms, the one at `form`."""
    found = games.model.unknowns(players, unknown, **games.switches)  # type: ignore[attr-defined]
    if isinstance(found, Mapping):
        return found
    chosen: Mapping[str, Any] = next(islice(found, form, None))
    return chosen


def _template(games: SymbolicGames, players: int) -> Template:
    return template_of(games.model, players, tuple(games.switches.items()))


class KindSharing:
    """Gives the players of one kind the same unknowns. Raises `InputError` for a model that cannot have that.

    With `bounded`, a game of few kinds has few unknowns however many its players are, as a family needs.
    """

    def __init__(self, games: SymbolicGames, bounded: bool) -> None:
        """Sort the model's parameters into lists by player, matrices and rows that grow with the players."""
        self._bounded = bounded
        # Two sizes tell a list with an entry for each player from one that happens to be that long.
        small = _template(games, 4)
        large = _template(games, 6)
        refusal = f"the model {games.model.model} cannot be searched by kinds of player"
        if large.has_ranks:
            raise InputError(f"{refusal}: its unknowns are rankings, not numbers")
        if len(small.forms) != len(large.forms) or not large.forms:
            raise InputError(f"{refusal}: its unknowns have other forms for each number of players")

        self._per_player: set[str] = set()
        self._matrices: set[str] = set()
        self._long_rows: set[str] = set()
        for name, rows in large.first_form.items():
            fewer_rows = small.first_form.get(name, ())
            if not (_has_length(fewer_rows, 4) and _has_length(rows, 6)):
                continue
            self._per_player.add(name)
            if _has_length(fewer_rows[0], 4) and _has_length(rows[0], 6):
                # A model that has a matrix must say how its players are renamed.
                if definer(games.model, "renamed") is not Definition or _looks_like_a_matrix(rows):
                    self._matrices.add(name)
                else:
                    self._long_rows.add(name)

        if self._shared_unknowns(games, 4) != self._shared_unknowns(games, 6):
            raise InputError(f"{refusal}: it has more unknowns with more players, but not a list for each")

    def _shared_unknowns(self, games: SymbolicGames, players: int) -> int:
        """How many unknowns belong to no player, as a volume does, in games of so many `players`."""
        return sum(slot.address[0] not in self._per_player for slot in Layout(games, players).traced_slots)

    def slots(self, layout: Layout, counts: Sequence[int]) -> list[Slot]:
        """For games whose first `counts[0]` players are of the kind 0, and so on."""
        kinds = [kind for kind, count in enumerate(counts) for _ in range(count)]
        return [
            Slot(self._shared(slot.address, kinds), slot.fixed, slot.among) for slot in layout.traced_slots
        ]

    def _shared(self, address: Address, kinds: Sequence[int]) -> Address:
        """The `address` with kinds in place of players, so that like entries get one value."""
        name = address[0]
        if name not in self._per_player:
            return address
        player = address[1]
        rest = list(address[2:])
        if name in self._matrices:
            rest[0] = "itself" if rest[0] == player else kinds[rest[0]]
        elif name in self._long_rows and self._bounded and rest[0] >= _FREE_ENTRIES:
            rest[0] = "last" if rest[0] == len(kinds) - 1 else "between"
        return name, kinds[player], *rest


def _has_length(thing: object, length: int) -> bool:
    return isinstance(thing, list | tuple) and len(thing) == length


def _looks_like_a_matrix(rows: Sequence[Sequence[object]]) -> bool:
    """Whether the diagonal is fixed, or the entries are mirrored in it."""
    fixed_diagonal = not any(isinstance(row[player], Blank) for player, row in enumerate(rows))
    return fixed_diagonal or (isinstance(rows[0][1], Blank) and rows[0][1] is rows[1][0])
