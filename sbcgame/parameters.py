"""How a model declares its parameters. One converter serves Python, the command line and saved files."""

from collections.abc import Callable, Iterable, Mapping, Set
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeAlias, TypeVar

import attrs

from sbcgame import exact
from sbcgame.errors import InputError, excerpt
from sbcgame.exact import frames
from sbcgame.limits import MAX_PLAYERS

__all__ = ["Parameters", "Strategy", "entries", "list_of", "parameter", "table_of"]

T = TypeVar("T")
Parameters: TypeAlias = dict[str, Any]
"""Arguments of `new_game`, by name. Only their model knows their types."""

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy
Strategy: TypeAlias = "SearchStrategy[Parameters]"


def parameter(
    convert: Callable[[Any], object],
    help: str,
    *,
    default: object = attrs.NOTHING,
    per_player: bool = False,
) -> Any:
    """Declare a field of a model.

    `convert` takes what the user gave (a Python value, the text of an option, or what a file held) and
    returns an immutable value or raises `InputError`. It must accept its own results. Where the default is
    None, None is not converted. A `per_player` value has one entry a player and moves with renaming.

    `help` is shown for its command-line option. Without a `default` the parameter is required.

    >>> import sbcgame
    >>> @sbcgame.model("club", payoff="equal")
    ... class Club(sbcgame.SharingGame):
    ...     fees: tuple = parameter(list_of(exact.whole), "What each member pays.", per_player=True)
    >>> sbcgame.new_game(Club, fees="3,5").fees
    (3, 5)
    """

    def checked(given: object, *context: Any) -> object:
        """Convert the value, with the field's name in any error. A data frame's labels name the players."""
        *game, field = context  # families and proofs convert without a game
        try:
            found = None if given is None and default is None else exact.with_one_warning(convert, given)
        except InputError as error:
            raise InputError(f"{field.name}: {error}") from None
        if game and per_player and frames.is_frame(given):
            frames.name_players(game[0], field.name, given, found)
        return found

    return attrs.field(
        default=default,
        converter=attrs.Converter(checked, takes_self=True, takes_field=True),
        metadata={"help": help, "per_player": per_player},
    )


def converted(field: "attrs.Attribute[Any]", given: object) -> Any:
    """What a game would hold for this parameter."""
    converter: Any = field.converter
    return converter.converter(given, field) if hasattr(converter, "takes_field") else given


def entries(given: object, separator: str = ",") -> tuple[Any, ...]:
    """The entries of `given`: an ordered collection, or text with `separator` between them.

    A pandas data frame gives its rows if `separator` is a semicolon, and else its only row or column.

    >>> entries("a; b", separator=";")
    ('a', 'b')
    """
    if isinstance(given, str):
        if not given.strip():
            return ()
        return tuple(word.strip() for word in given.split(separator))
    if frames.is_frame(given):
        given = frames.rows(given) if separator == ";" else frames.only_line(given)
    if hasattr(given, "tolist"):
        # `tolist` would widen a float32 such as 0.1 to 0.10000000149, where it prints as it was typed.
        has_floats = isinstance(given, Iterable) and "float" in str(getattr(given, "dtype", ""))
        if not has_floats:
            given = given.tolist()
    if not isinstance(given, Iterable) or isinstance(given, Mapping | Set | bytes):
        raise InputError(f"expected a list, not {excerpt(given)}")
    taken = tuple(islice(given, MAX_PLAYERS + 1))
    if len(taken) > MAX_PLAYERS:
        raise InputError(f"more than {MAX_PLAYERS:,} entries, the limit")
    return taken


def list_of(convert: Callable[[Any], T], separator: str = ",") -> Callable[[object], tuple[T, ...]]:
    """A converter for a list, typed as `5,5,2`.

    `convert` reads one entry, and `separator` parts the entries of text.

    >>> list_of(exact.number)("5,1/2")
    (5, Fraction(1, 2))
    """

    def convert_all(given: object) -> tuple[T, ...]:
        """Raises InputError with the position of the first entry that `convert` refuses."""
        taken = entries(given, separator)
        types = set(map(type, taken))
        if convert is str and types == {str}:
            return taken
        if convert is exact.positive and types == {int} and min(taken) > 0:
            exact.number(max(taken))  # plain integers need only their extremes checked
            return taken
        converted: list[T] = []
        seen: dict[object, T] = {}  # long lists repeat their entries
        try:
            for entry in taken:
                key = (type(entry), entry) if type(entry) in (str, int, float) else id(entry)
                if key not in seen:
                    seen[key] = convert(entry)
                converted.append(seen[key])
        except InputError as error:
            raise InputError(f"entry {len(converted)}: {error}") from None
        return tuple(converted)

    return convert_all


def table_of(convert: Callable[[Any], T]) -> Callable[[object], tuple[tuple[T, ...], ...]]:
    """A converter for a list of lists, typed as `1,2;3,4`.

    `convert` reads one entry. The columns of a pandas data frame are put in the order of its rows, if both
    have the same labels.

    >>> table_of(exact.whole)("1,2;3,4")
    ((1, 2), (3, 4))
    """
    return list_of(list_of(convert), ";")
