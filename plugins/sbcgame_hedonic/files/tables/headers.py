"""Whether the first row of a list has titles or players, and what the titles say."""

import re
from collections.abc import Sequence

from sbcgame.files import Source
from sbcgame_hedonic.files.names import likeness
from sbcgame_hedonic.files.readings import Fit
from sbcgame_hedonic.files.tables.cells import SAMPLE, Row, column, count_up, is_date, is_word, mostly


def _vocabulary(text: str) -> frozenset[str]:
    return frozenset(text.split())


PLAYERS = _vocabulary(
    "name player agent person student pupil child respondent participant member employee user actor node "
    "vertex ego id no who"
)
CHOICES = _vocabulary(
    "choice choose chosen friend partner roommate preference pref prefer preferred nomination nominee "
    "nominated pick wish option rank neighbor neighbour like liked"
)
DISLIKES = _vocabulary(
    "not least dislike disliked avoid enemy enemie foe reject rejected rejection veto never apart "
    "separate negative worst hate nicht"
)
TIMES = _vocabulary("time timestamp date datetime year month day ts unixts zeitstempel")
ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth")

_USUAL = (
    PLAYERS | CHOICES | TIMES | _vocabulary("whom other alter source target from to column unnamed email")
)
_MOST_TITLES = 20
_END_NAMES = (
    "source:target source:destination src:dst src:dest src:tgt src:trg from:to tail:head start:end ego:alter "
    "origin:destination sender:receiver sender:recipient rater:ratee u:v i:j"
)
_ENDS = [tuple(pair.split(":")) for pair in _END_NAMES.split()]
_FILLER = re.compile(r"[\W_]|node|vertex|player|name|id")
_NUMBERED_END = re.compile(r"(?:node|vertex|player|agent|person|name|id|user)[\W_]*(?:id)?[\W_]*([12ab])")


def words(title: str) -> set[str]:
    """In lower case, and also without a plural's ending."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title[:300]).casefold()
    found = re.findall(r"[^\W\d_]+", re.sub(r"n['\u2019]t\b|\b(?:dont|cannot)\b", " not", parted))
    return {*found, *(word.removesuffix("s") for word in found)}


def named_ends(header: Sequence[str]) -> tuple[int, int] | None:
    """The columns of an edge's two players, if their titles are the usual ones."""
    titles = [title.casefold() for title in header]
    plain = [_FILLER.sub("", title) for title in titles]
    numbered = [at for at, title in enumerate(titles) if _NUMBERED_END.fullmatch(title)]
    for tail, head in _ENDS:
        if tail in plain and head in plain and (len(tail) > 1 or plain[:2] == [tail, head]):
            return plain.index(tail), plain.index(head)
    return (numbered[0], numbered[1]) if len(numbered) == 2 else None


def header_fit(rows: Sequence[Row]) -> Fit:
    """Titles are unlike the cells below them, and do not come again as players."""
    top, rest = rows[0].cells, rows[1 : SAMPLE + 1]
    titles = {at: text for at, text in enumerate(top[:SAMPLE]) if is_word(text) and not is_date(text)}
    numerals = [text for text in top if Source.is_numeral(text)]
    if not rest or len(top) < 2 or not count_up(numerals):
        return Fit.NO
    if not titles:  # pandas numbers its columns from 0
        named = all(map(is_word, column(rest, 0) + column(rest, 1)))
        return Fit.STATED if len(numerals) > 1 and numerals[0] == "0" and (named or not top[0]) else Fit.NO
    leading = {likeness(text) for _, cells in rest for text in cells[:2]}
    if not leading.isdisjoint(likeness(text) for text in top[:2] if is_word(text)):
        return Fit.NO
    if len(numerals) == 1 and top[0] and len(top) > 2:  # a weight, where ranks would be 1, 2...
        return Fit.NO
    below = (column(rest, at) for at in list(titles)[:_MOST_TITLES])
    if not numerals and any(mostly(not is_word(text) or is_date(text) for text in texts) for texts in below):
        return Fit.STATED
    # A player may have a title's name, but then others name it.
    if _are_usual(list(titles.values()), rest) and not any(
        top[0] in cells[1:] for _, cells in rest if top[0]
    ):
        return Fit.STATED
    names = set(titles.values())
    return Fit.POSSIBLE if not numerals and all(names.isdisjoint(cells) for _, cells in rows[1:]) else Fit.NO


def _are_usual(titles: list[str], rest: Sequence[Row]) -> bool:
    """Whether they have the words of titles or are numbered as V1 and V2 are, unlike the players below."""
    used = {word for text in column(rest, 0) + column(rest, 1) for word in words(text)}
    stems = [re.sub(r"[\W_]*+(?:\d++|(?<=[a-z\W_])[AB])$", "", title[:300]) for title in titles]
    usual = sum(
        bool(words(title) & _USUAL - used)
        or (stem != title and stems.count(stem) > 1 and not words(stem) <= used)
        for title, stem in zip(titles, stems, strict=True)
    )
    return 3 * usual >= len(titles)
