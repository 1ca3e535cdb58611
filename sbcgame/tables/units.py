"""Numbers with a unit, a currency or a percent sign."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from sbcgame.errors import excerpt
from sbcgame.tables.line_error import LineError
from sbcgame.tables.numerals import VULGAR, Cell, is_numeral

_LONGEST = 80
_SIGNS = "$€£¥₹₽₩₺₪¢"
_LETTER = rf"[^\W\d_{VULGAR}]"
_AMOUNT = re.compile(
    rf"(?P<sign>[+\-−]?)(?P<before>[A-Z]{{0,2}}[{_SIGNS}]|[%\u00d7]|{_LETTER}{{1,3}}\.?)?\s*"
    rf"(?P<number>[+\-−]?[.,]?[\d{VULGAR}][\d{VULGAR}.,'\u2019/\u2044\s-]*?(?:[eE][+-]?\d+)?)\s*"
    rf"(?P<after>[%\uff05‰\"'\u2032\u2033\u201d\u00d7{_SIGNS}]|''"
    rf"|(?:°|{_LETTER})(?:{_LETTER}|[./{_SIGNS}])*[23]?(?: (?:{_LETTER}+\.?|[{_SIGNS}]))?)?"
)
_SPELLINGS = {
    "%": "\uff05 percent pct",
    "in": "\" '' \u2033 \u201d inch inches",
    "ft": "' \u2032 foot feet",
    "m": "meter metre",
    "l": "L liter litre",
    "€": "eur euro",
    "$": "usd us$ dollar",
    "£": "gbp",
    "x": "X \u00d7",
}
_SAME = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_KNOWN = re.compile(
    rf".*[{_SIGNS}].*|[%‰]|[µμnmcdk]?m[²³23]?|in|ft|yd|mi|[mk]?g|t|lb|oz|[mcdh]?l|gal|ha|[kmgt]i?b|m?s|sec|min"
    r"|h|hr|hour|day|[km]?wh?|chf|jpy|cny|inr|cad|aud|pln|sek|nok|dkk|czk|brl|kr|zł|kč|rs|мм|см|кг|元|円"
)
PIECES = re.compile(r"x|pc|pce|piece|ea|each|off|no|unit|item|copie|copy|stk|stck|stück|szt|ks|ud|pz|шт|个")


class Amount(NamedTuple):
    numeral: str
    unit: str


def _canonical(unit: str) -> str:
    """One spelling of a unit. A single letter keeps its case, as m and M differ."""
    unit = unit.rstrip(".").casefold() if len(unit) > 1 else unit
    if unit not in _SAME and len(unit) > 2:
        unit = unit.removesuffix("s")
    return _SAME.get(unit, unit)


def is_unit(text: str) -> bool:
    return _KNOWN.fullmatch(_canonical(text[:_LONGEST].strip("()[]"))) is not None


def amount(text: str) -> Amount | None:
    """The number and the unit in a text, if it has that form.

    Any word may follow the number, but only a known unit precede it: "Bin 2" is a name.
    """
    if is_numeral(text):
        return Amount(text, "")
    found = _AMOUNT.fullmatch(text) if len(text) <= _LONGEST else None
    if not found:
        return None
    numeral = found["sign"] + found["number"]
    if not is_numeral(numeral):
        return None
    before = _canonical(found["before"] or "")
    after = _canonical(found["after"] or "")
    if (before and before != "x" and not is_unit(before)) or after in ("st", "nd", "rd", "th"):
        return None
    return Amount(numeral, f"{before} {after}".strip())


def is_amount(text: str) -> bool:
    """Whether it is a number, bare or with a known unit. A title such as "2024 orders" is not."""
    found = amount(text)
    return found is not None and (not found.unit or is_unit(found.unit))


def without_unit(cells: list[Cell]) -> tuple[list[Cell], str]:
    """The bare numbers, and the one unit that they all have. A zero needs none."""
    texts = [text for _, text in cells]
    if not re.search(r"[^\d.,/]", "".join(texts)):
        return cells, ""
    amounts = {text: found for text in dict.fromkeys(texts) if (found := amount(text))}
    telling = [text for text, found in amounts.items() if found.unit or found.numeral.strip("0.,")]
    unit = amounts[telling[0]].unit if telling else ""
    odd = next((text for text in telling if amounts[text].unit != unit), None)
    if odd:
        cause = f"{excerpt(odd)} and {excerpt(telling[0])} differ in their units; write all in one unit"
        raise LineError(cause, cells[texts.index(odd)][0])
    if not unit:
        return cells, ""
    return [(line, amounts[text].numeral if text in amounts else text) for line, text in cells], unit


def are_amounts(texts: Sequence[str]) -> bool:
    """Whether most are numbers with a unit: a known one, or the same in all."""
    filled = list(filter(None, texts))
    units = [found.unit for found in map(amount, filled) if found and found.unit]
    return 2 * len(units) > len(filled) and (len(set(units)) == 1 or any(map(is_unit, units)))
