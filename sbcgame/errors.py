"""Everything that a user can cause derives from `SbcGameError`."""

from collections.abc import Iterable

__all__ = [
    "InputError",
    "NoEquilibrium",
    "NotProvable",
    "OutOfTime",
    "PluginError",
    "PluginWarning",
    "RoundingWarning",
    "SbcGameError",
    "excerpt",
    "unknown_name",
]

# With fewer, unrelated names would pass for slips; with more, two slips in a long name would get no hint.
_LETTERS_PER_SLIP = 4


class SbcGameError(Exception):
    """The base of this package's errors. The message is one line that names the cause.

    >>> import sbcgame
    >>> try:
    ...     sbcgame.new_game("sbc", sizes=[1])
    ... except SbcGameError as error:
    ...     print(error)
    the model sbc needs volume
    """


class InputError(SbcGameError, ValueError):
    """A game, partition, name, option or file cannot be used.

    >>> import sbcgame
    >>> sbcgame.new_game("sbc", sizes=[0], volume=1)
    Traceback (most recent call last):
    sbcgame.errors.InputError: sizes: entry 0: 0 is not above zero
    """


class NoPartition(InputError):
    """The model allows no partition of the players."""


class PluginError(SbcGameError):
    """A plugin cannot be loaded, or breaks the contract of its hook.

    >>> import sbcgame
    >>> sbcgame.concept("mine")(lambda game: [])
    Traceback (most recent call last):
    sbcgame.errors.PluginError: the concept mine must be a function of (game, partition)
    """


class NoEquilibrium(SbcGameError):
    """A complete search has shown that no equilibrium exists.

    >>> import sbcgame
    >>> sbcgame.solve(sbcgame.new_game("additive", values=[[0, 1], [-1, 0]]), "nash")
    Traceback (most recent call last):
    sbcgame.errors.NoEquilibrium: no nash equilibrium exists in this game
    """


class OutOfTime(SbcGameError):
    """The time limit passed before there was an answer. It says nothing about existence.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[3, 1, 1], volume=4)
    >>> list(sbcgame.equilibria(game, "nash", time_limit=0))
    Traceback (most recent call last):
    sbcgame.errors.OutOfTime: out of time before an answer was found, at the stage 'branch and bound'
    """


class NotProvable(SbcGameError):
    """A part's code cannot be followed on unknown numbers. The message names the part, the file and the line.

    >>> import sbcgame
    >>> try:
    ...     sbcgame.symbolic_games("hedonic-function", max_players=3)
    ... except NotProvable as error:
    ...     print(str(error).partition(";")[0])
    the model hedonic-function declares no unknowns
    """


class PluginWarning(UserWarning):
    """An installed plugin, or a part of one, was left out.

    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("error", PluginWarning)  # within this block a broken plugin is fatal
    """


class RoundingWarning(UserWarning):
    """A part computes with floats, whose rounding can decide a verdict. The message names the line.

    >>> import warnings
    >>> with warnings.catch_warnings():
    ...     warnings.simplefilter("ignore", RoundingWarning)  # within this block the floats are meant
    """


def unknown_name(what: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a `name` that is not among `known`, with those that are near it, or else all.

    >>> print(unknown_name("colour", "rad", ["red", "blue"]))
    unknown colour 'rad'; did you mean red?
    >>> print(unknown_name("colour", "brown", ["red", "blue"]))
    unknown colour 'brown'; known: blue, red
    """
    from difflib import get_close_matches

    names = sorted(set(known))
    typed = str(name).lower()
    near = [each for each in names if _is_near(typed, each.lower())]
    if near:
        nearest_first = get_close_matches(typed, near, cutoff=0)
        return InputError(f"unknown {what} {name!r}; did you mean {' or '.join(nearest_first)}?")
    return InputError(f"unknown {what} {name!r}; known: {', '.join(names) or 'none'}")


def _is_near(typed: str, name: str) -> bool:
    """Whether `typed` could be a slip for `name`: most of it, its letters in another order, or a few off."""
    from difflib import SequenceMatcher

    shorter, longer = sorted([typed, name], key=len)
    if len(longer) > 2 * len(shorter):
        return False
    if (len(shorter) >= 3 and shorter in longer) or sorted(typed) == sorted(name):
        return True
    wrong_letters = 0
    for change, start, end, other_start, other_end in SequenceMatcher(None, typed, name).get_opcodes():
        if change != "equal":
            wrong_letters += max(end - start, other_end - other_start)
    return len(shorter) > 1 and wrong_letters <= max(1, len(longer) // _LETTERS_PER_SLIP)


def excerpt(value: object, width: int = 40) -> str:
    """`repr(value)` on one line, cut to `width` characters to fit in a message.

    >>> excerpt(list(range(100)), width=16)
    '[0, 1, 2, 3, ...'
    """
    try:
        text = " ".join(repr(value).split())
    except ValueError:  # Python refuses to print integers of thousands of digits
        return "a very long number"
    return text if len(text) <= width else text[: width - 3] + "..."
