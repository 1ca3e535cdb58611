"""A table, and what kind of cells each of its columns holds."""

import re
from collections.abc import Collection, Sequence
from operator import itemgetter

import attrs

from sbcgame.errors import excerpt
from sbcgame.tables.headers import Row, cell
from sbcgame.tables.line_error import LineError
from sbcgame.tables.numerals import Cell, is_numeral
from sbcgame.tables.titles import NAMES, gist, titled
from sbcgame.tables.units import PIECES, amount, are_amounts
from sbcgame.text import listed

_SAMPLE_ROWS = 1000
_IDENTIFIERS = re.compile(r"(.* )?(id|no|nr|index|idx|row|rank|code|year)|name|unnamed \d+")
BLANK = re.compile(r"[-\u2013\u2014?.]*|#?n/?a|nan|null|none", re.IGNORECASE)
"""What people and programs write where there is no value."""
BAD_VALUE = re.compile(r"\W*\d.*|[=#].*|[+-]?(nan|inf|infinity)|n/?a|null|none|true|false|\W*", re.I)


@attrs.frozen
class Table:
    """The header's line and titles, if there is one, and the rows below it. Columns go by position."""

    line: int | None
    titles: Sequence[str]
    rows: Sequence[Row]

    @property
    def width(self) -> int:
        return len(self.titles) or len(self.rows[0][1])

    def title(self, at: int) -> str:
        return self.titles[at] if at < len(self.titles) else ""

    def shown(self, at: int) -> str:
        return excerpt(self.title(at)) if self.title(at) else str(at + 1)

    def sample(self, at: int) -> list[str]:
        return [cell(row, at) for row in self.rows[:_SAMPLE_ROWS]]

    def column(self, at: int) -> list[str]:
        try:
            return list(map(itemgetter(at), map(itemgetter(1), self.rows)))
        except IndexError:
            return [cell(row, at) for row in self.rows]

    def cells(self, at: int) -> list[Cell]:
        return list(zip(map(itemgetter(0), self.rows), self.column(at), strict=True))

    def used(self) -> list[int]:
        return [at for at in range(self.width) if any(self.sample(at))]

    def numeric(self, at: int) -> bool:
        return any(map(is_numeral, self.sample(at)))

    def has_units(self, at: int) -> bool:
        return are_amounts(self.sample(at))

    def has_pieces(self, at: int) -> bool:
        """Whether it holds such cells as "4 pcs" or "2x"."""
        texts = list(filter(None, self.sample(at)))
        return bool(texts) and all(found and PIECES.fullmatch(found.unit) for found in map(amount, texts))

    def identifies(self, at: int) -> bool:
        title = gist(self.title(at))
        vague = bool(self.titles) and title in ("", "number", "pos", "position", *NAMES)
        return bool(_IDENTIFIERS.fullmatch(title)) or (vague and self.counts_up(at))

    def counts_up(self, at: int) -> bool:
        texts = list(filter(is_numeral, self.sample(at)))
        return bool(texts) and any(texts == [str(start + n) for n in range(len(texts))] for start in (0, 1))

    def numbers_rows(self, at: int) -> bool:
        """Whether it is a leading 1, 2, 3."""
        return len(self.rows) > 1 and self.counts_up(at) and self.used()[0] == at

    def called(self, wanted: Collection[str], besides: Collection[int | None]) -> int | None:
        found = [at for at in titled(self.titles, wanted) if at not in besides]
        if len(found) > 1:
            raise LineError(f"the columns {listed(found, self.shown)} mean the same; keep one", self.line)
        return found[0] if found else None

    def names(self, taken: Collection[int | None]) -> int | None:
        """A column called so, or else the first one of words that tells the rows apart."""
        if (found := self.called(["name"], taken)) is not None:
            return found if any(self.sample(found)) else None
        free = [at for at in range(self.width) if at not in taken and not self.numeric(at)]
        words = [at for at in free if any(map(str.isalpha, "".join(self.sample(at))))]
        likely = [at for at in words if gist(self.title(at)).rpartition(" ")[2] in NAMES]
        distinct = [at for at in words if len(set(self.sample(at))) == len(self.sample(at))]
        return next(iter(likely + distinct), None)
