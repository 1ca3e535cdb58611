"""A quota: a weight, or a share of the total weight such as 70%."""

import logging
import re
import warnings
from collections.abc import Sequence
from fractions import Fraction
from unicodedata import normalize

import attrs

from sbcgame import InputError, exact
from sbcgame.errors import excerpt
from sbcgame.exact import Number, to_text

_REPORTS = logging.getLogger("sbcgame.voting")
_PERCENTAGE = re.compile(r"(?:(\d+) +(?=\d+/))?(\S+?) *%")


@attrs.frozen
class Share:
    """A quota as a part of the total weight, with the text in which it was given."""

    text: str
    part: Fraction


def read_quota(given: object) -> Number | Share:
    """A weight, or a share if the text has a percent sign, as 70% or 66 2/3% do.

    Bad text is an InputError.
    """
    if isinstance(given, Share):
        return given
    if not isinstance(given, str) or "%" not in normalize("NFKC", given):
        return exact.number(given)
    # Spell a fraction character such as ⅔ with digits and a plain slash, and a decimal comma as a point.
    spelled = normalize("NFKC", re.sub("(?=[¼-¾⅐-⅞])", " ", given)).replace("\u2044", "/").replace(",", ".")
    found = _PERCENTAGE.fullmatch(spelled.strip())
    if not found:
        raise InputError(f"{excerpt(given)} is not a share such as 70% or 66 2/3%")
    part = Fraction(exact.number(found[1] or 0) + exact.number(found[2]), 100)
    if not 0 < part <= 1:
        raise InputError(f"the share {excerpt(given)} must be above 0% and at most 100%")
    return Share(" ".join(given.split()), part)


def as_weight(weights: Sequence[Number], quota: Number | Share) -> Number:
    """The weight that the quota means. Raises InputError unless it is above zero and at most the total.

    It warns of a quota below 1 that was probably meant as a share.
    """
    total = sum(weights)
    weight = exact.number(quota.part * total) if isinstance(quota, Share) else quota
    if not 0 < weight <= total:
        hint = ""
        if 0 < total < weight <= 100:
            hint = f"; for a share of the total, write {_written(weight)}%"
        raise InputError(
            f"the quota must be above zero and at most the total weight {to_text(total)}, not {weight}{hint}"
        )
    if isinstance(quota, Share):
        _REPORTS.info("the quota %s is a weight of %s", quota.text, of_total(weight, total))
    elif weight < 1 < max(weights):
        warnings.warn(
            f"the quota {weight} is read as a weight, out of {to_text(total)} in all; "
            f"for that share of the total, write {_written(100 * weight)}%",
            stacklevel=1,  # one place, so that a game and its four indices warn once
        )
    return weight


def of_total(weight: Number, total: Number) -> str:
    """Words such as "7, out of 10"."""
    return f"{_written(weight)}, out of {_written(total)}"


def _written(number: Number) -> str:
    """Exactly: as a short decimal if there is one, and otherwise as a fraction."""
    units, millionths = divmod(number * 10**6, 10**6)
    if millionths.denominator > 1:
        return to_text(number)
    return f"{units}.{int(millionths):06}".rstrip("0").removesuffix(".")
