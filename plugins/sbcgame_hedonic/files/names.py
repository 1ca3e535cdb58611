"""Names that may be one player's, spelt in two ways."""

from collections.abc import Iterable

from sbcgame.errors import excerpt
from sbcgame.tables import Reading
from sbcgame.tables.cells import likeness
from sbcgame_hedonic.files.tables.cells import is_index


class Spellings(dict[str, str]):
    """Gives each name its first spelling if the user wants similar names merged, and else leaves it."""

    def __init__(self, reading: Reading, preferred: Iterable[str] = ()) -> None:
        self._merging = reading.source.similar_names == "merge"
        self._first: dict[str, str] = {}
        if self._merging:
            for name in preferred:
                self.__missing__(name)

    def __missing__(self, name: str) -> str:
        alike = likeness(name) if self._merging else name
        spelling = alike if is_index(alike) else name  # so that 2.0 becomes 2
        self[name] = self._first.setdefault(alike, spelling)
        return self[name]


def doubt_similar(reading: Reading, names: Iterable[str]) -> None:
    """Warn of names such as Bo and bo, unless the user has said what to do with them."""
    first_spellings: dict[str, str] = {}
    pairs = []
    for name in names:
        first = first_spellings.setdefault(likeness(name), name)
        if first != name:
            pairs.append((first, name))
    if not pairs or reading.source.similar_names is not None:
        return
    doubt = f"{excerpt(pairs[0][0])} and {excerpt(pairs[0][1])} are read as two players"
    if len(pairs) > 1:
        doubt += f" ({len(pairs) - 1:,} more such pairs)"
    if reading.source.data:  # a graph that is given in Python has no options
        doubt += "; --similar-names merge or keep settles it"
    reading.warn(doubt, minor=True)
