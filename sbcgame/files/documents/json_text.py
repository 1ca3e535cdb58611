"""JSON with exact decimals, within the limits."""

import json
import re
from collections import Counter
from functools import cache
from itertools import chain

from sbcgame import exact
from sbcgame.errors import InputError, excerpt
from sbcgame.limits import MAX_CELLS, MAX_DIGITS, MAX_NESTING
from sbcgame.tables.line_error import LineError, line_at

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"|([\[{])|([\]}])')


def read_json(text: str) -> object:
    """Parse JSON, with each decimal as an exact number.

    Raises `InputError`, with the line where possible, for bad syntax, a repeated key, and whatever exceeds
    the limits on values, digits and nesting.
    """
    if text.count(",") + text.count("[") > MAX_CELLS:
        raise InputError(f"more than {MAX_CELLS:,} values, the limit")

    @cache
    def number(numeral: str) -> exact.Number:
        try:
            return exact.number(numeral)
        except InputError as error:
            raise LineError(str(error), line_at(text, text.find(numeral))) from None

    try:
        found = json.loads(text, parse_float=number, parse_constant=number, object_pairs_hook=_object)
    except json.JSONDecodeError as error:
        raise LineError(f"not valid JSON at column {error.colno}: {error.msg}", error.lineno) from None
    except RecursionError:
        raise _too_deep(text) from None
    except InputError:
        raise
    except ValueError:  # Python's own limit on the digits of an integer
        long = re.search(rf"(?<!\d)\d{{{MAX_DIGITS + 1}}}", text)
        cause = f"a number has more than {MAX_DIGITS:,} digits, the limit"
        raise LineError(cause, long and line_at(text, long.start())) from None
    # Python's parser takes deeper nesting than we do, so go down level by level.
    level = [found]
    for _ in range(MAX_NESTING + 1):
        nested = [v.values() if type(v) is dict else v for v in level if type(v) in (list, dict)]
        if not nested:
            return found
        level = list(chain.from_iterable(nested))
    raise _too_deep(text)


def _object(pairs: list[tuple[str, object]]) -> dict[str, object]:
    found = dict(pairs)
    if len(found) < len(pairs):
        repeated, _ = Counter(key for key, _ in pairs).most_common(1)[0]
        raise InputError(f"the key {excerpt(repeated)} occurs twice")
    return found


def _too_deep(text: str) -> LineError:
    """The error for JSON that is nested too deeply, with the line of the first bracket beyond the limit."""
    depth = 0
    line = None
    for token in _STRING_OR_BRACKET.finditer(text):
        opening, closing = token.groups()
        if opening:
            depth += 1
        elif closing:
            depth -= 1
        if depth > MAX_NESTING:
            line = line_at(text, token.start())
            break
    return LineError(f"nested more than {MAX_NESTING} deep, the limit", line)
