"""Names that may be one player's, spelt in two ways."""

import re
from collections.abc import Iterable
from fractions import Fraction
from unicodedata import normalize

from sbcgame.errors import excerpt
from sbcgame_hedonic.files.readings import Reading

_UNSEEN = re.compile(r"[\s\u200b-\u200d\u2060]+")
_DECIMAL = re.compile(r"\+?\d{1,18}(?:[.,]\d{0,30})?(?:e\+?\d\d?)?", re.ASCII)


def is_index(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 19 and (text[0] != "0" or text == "0")


def likeness(name: str) -> str:
    """The same for Bo and bo, for "Bo Li" and BoLi, and for 2 and 2.0."""
    if is_index(name):
        return name
    plain = _UNSEEN.sub("", normalize("NFKC", name).casefold()).strip("#'\"").rstrip(".,;") or name
    return str(Fraction(plain.replace(",", "."))) if _DECIMAL.fullmatch(plain) else plain


class Spellings(dict[str, str]):
    """Gives each name its first spelling if the user wants similar names merged, and else leaves it."""

    def __init__(self, reading: Reading, preferred: Iterable[str] = ()) -> None:
        self._merging = reading.source.similar_names == "merge"
        self._first: dict[str, str] = {}
        for name in preferred if self._merging else ():
            self.__missing__(name)

    def __missing__(self, name: str) -> str:
        alike = likeness(name) if self._merging else name
        self[name] = self._first.setdefault(alike, alike if is_index(alike) else name)
        return self[name]


def doubt_similar(reading: Reading, names: Iterable[str]) -> None:
    first: dict[str, str] = {}
    pairs = [(one, other) for other in names if (one := first.setdefault(likeness(other), other)) != other]
    if pairs and reading.source.similar_names is None:
        one, other = map(excerpt, pairs[0])
        more = f" ({len(pairs) - 1:,} more such pairs)" * (len(pairs) > 1)
        option = "; --similar-names merge or keep settles it" * bool(reading.source.data)
        reading.warn(f"{one} and {other} are read as two players{more}{option}")
