"""Totals in the last rows and columns of a matrix."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from sbcgame import InputError
from sbcgame.errors import excerpt
from sbcgame.files import Source
from sbcgame_hedonic.files.readings import Reading
from sbcgame_hedonic.files.tables.cells import TICKS, Frame, Row, exact_numbers, is_blank, is_zero

_MOST_SUMMARIES = 4


def without_totals(reading: Reading, frame: Frame) -> Frame:
    for _ in range(_MOST_SUMMARIES):
        across, down, body, _ = frame
        width = len(across) if across else max((len(cells) for _, cells in body), default=0)
        right, below = (
            _last_are_totals(reading, frame, width) if min(width, len(body)) > 1 else (False, False)
        )
        if not (right or below):
            break
        kept = [
            Row(line, cells[: width - right] + cells[width:]) for line, cells in body[: len(body) - below]
        ]
        frame = Frame(across and across[: width - right], down and down[: len(kept)], kept)
    return frame


def _last_are_totals(reading: Reading, frame: Frame, width: int) -> tuple[bool, bool]:
    """The last column or row is one if its label says so, or if it is no player's and has the sums."""
    across, down, body, _ = frame
    title, label = across[-1] if across else "", down[-1] if down else ""
    summed = (
        _end_in_sums(reading, ([row.at(at) for at in range(width)] for row in body[:-1])),
        _end_in_sums(reading, ([row.at(at) for row in body] for at in range(width - 1))),
    )
    right, below = Source.is_summary(title), Source.is_summary(label)
    if across and down:
        right |= summed[0] and title not in down and not set(across).isdisjoint(down)
        below |= summed[1] and label not in across and not set(across).isdisjoint(down)
    elif width == len(body):
        right = below = right or below
    for taken, sums, what in ((right, summed[0], "column"), (below, summed[1], "row")):
        own = title if what == "column" else label
        named = f"the {what} {excerpt(own)}" if own else f"the last {what}"
        if taken and sums:
            reading.asides.append(f"{named} has totals")
        elif taken:
            reading.warn(
                f"{named} is left out, though it does not have the sums; if it is a player, rename it"
            )
    if all(summed) and not (right or below) and width == len(body) > 3:
        doubt = "the last row and column are read as a player, but are the sums of the others"
        reading.warn(f"{doubt}; if they are totals, label them Total", body[-1].line)
    return right, below


def _end_in_sums(reading: Reading, lines: Iterable[Sequence[str]]) -> bool:
    """Whether each one's last cell is the sum of its others, and not always 0."""
    telling = False
    with suppress(InputError):
        for texts in lines:
            numerals = ("1" if text in TICKS else "0" if is_blank(text) else text for text in texts)
            *parts, total = exact_numbers(reading.source, ((0, text) for text in numerals))
            if total != sum(parts):
                return False
            telling |= not is_zero(texts[-1])
        return telling
    return False
