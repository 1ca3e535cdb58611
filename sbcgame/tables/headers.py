"""Whether the first row of a list has titles or players."""

import re
from collections.abc import Sequence

from sbcgame.tables.cells import SAMPLE, Row, count_up, filled, is_date, is_word, likeness, mostly
from sbcgame.tables.numerals import is_numeral
from sbcgame.tables.reading import Fit
from sbcgame.tables.titles import USUAL_IN_LISTS, title_words

_MOST_TITLES = 20  # whose columns are looked at; a matrix may have thousands
_NUMBER_AT_THE_END = re.compile(r"[\W_]*+(?:\d++|(?<=[a-z\W_])[AB])$")  # as in V1 or nodeA


def header_fit(rows: Sequence[Row]) -> Fit:
    """How surely the first row is a header.

    Titles are unlike the cells below them, and do not come again as players.
    """
    top = rows[0].cells
    below = rows[1 : SAMPLE + 1]
    titles = {at: text for at, text in enumerate(top[:SAMPLE]) if is_word(text) and not is_date(text)}
    numerals = [text for text in top if is_numeral(text)]
    if not below or len(top) < 2 or not count_up(numerals):
        return Fit.NO
    if not titles:
        has_names_below = all(map(is_word, filled(below, 0) + filled(below, 1)))
        numbered_by_pandas = len(numerals) > 1 and numerals[0] == "0" and (has_names_below or not top[0])
        return Fit.STATED if numbered_by_pandas else Fit.NO

    players = {likeness(text) for row in below for text in row.cells[:2]}
    if any(is_word(text) and likeness(text) in players for text in top[:2]):
        return Fit.NO
    if len(numerals) == 1 and top[0] and len(top) > 2:  # a weight, where ranks would be 1, 2...
        return Fit.NO
    if not numerals and any(_holds_figures(below, at) for at in list(titles)[:_MOST_TITLES]):
        return Fit.STATED
    # A player may have a title's name, but then others name it.
    is_named = bool(top[0]) and any(top[0] in row.cells[1:] for row in below)
    if _are_usual(list(titles.values()), below) and not is_named:
        return Fit.STATED
    names = set(titles.values())
    if not numerals and all(names.isdisjoint(row.cells) for row in rows[1:]):
        return Fit.POSSIBLE
    return Fit.NO


def _holds_figures(rows: Sequence[Row], column: int) -> bool:
    return mostly(not is_word(text) or is_date(text) for text in filled(rows, column))


def _are_usual(titles: list[str], below: Sequence[Row]) -> bool:
    """Whether a third have the words of titles, or are numbered as V1 and V2 are, unlike the players."""
    in_names = {word for text in filled(below, 0) + filled(below, 1) for word in title_words(text)}
    stems = [_NUMBER_AT_THE_END.sub("", title[:300]) for title in titles]
    usual = 0
    for title, stem in zip(titles, stems, strict=True):
        has_usual_word = bool(title_words(title) & (USUAL_IN_LISTS - in_names))
        is_numbered = stem != title and stems.count(stem) > 1 and not title_words(stem) <= in_names
        if has_usual_word or is_numbered:
            usual += 1
    return 3 * usual >= len(titles)
