"""Numbers in a matrix that may be codes for no answer, as 9 is in many surveys of friendship.

Such a code lies far from the true values, and fills the diagonal, or the row or column of an absent player.
"""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from sbcgame.errors import excerpt
from sbcgame.exact import Number
from sbcgame.tables import Reading
from sbcgame.text import listed

Rows = Sequence[Mapping[int, Number]]

_USUAL_CODES = frozenset([9, 99, 999, 9999, -9, -99, -999, -9999])
_MOST_CODES = 3  # at each end of the scale
_FAR = 3  # the least gap to the other values; for a usual code, one unused number between them is enough
_MANY_EDGES = 8  # of weight 1, beside which a true weight of 9 would hardly be the only other
_MANY_PLAYERS = 8  # among so many, hardly one values all others above every other value
_LEAST_PLAYERS = 4  # with fewer, a row is often constant by chance


def doubt_codes(reading: Reading, rows: Rows, labels: Sequence[str], is_matrix: bool) -> None:
    """Warn of values that may be such codes, unless the user has said that there are none."""
    if reading.source.missing == () or len(rows) < 3:
        return
    values = {value for row in rows for value in row.values()}
    if is_matrix:
        values.add(0)
    far = _far_values(sorted(values))
    places = list(_filled_lines(rows, labels, far)) if far else []
    # Where half of the players would be absent, the value is rather a penalty that is meant.
    filled_rows = sum(place.startswith("the row") for _, place in places)
    if 2 * filled_rows >= len(rows) and far.isdisjoint(_USUAL_CODES):
        return
    for suspect in _lone_extremes(values - far, len(rows)):
        places += _confined_lines(rows, labels, suspect)
    codes = {code for code, _ in places}
    # Single answers may be missing too. That shows beside other codes, and where all else is 0 or 1.
    is_binary = values - far == {0, 1} and len(rows) > _LEAST_PLAYERS
    if far and values - far == {1}:  # an edge list, which leaves out the zeros
        is_binary = sum(value == 1 for row in rows for value in row.values()) >= _MANY_EDGES
    for code in sorted(far & _USUAL_CODES - codes):
        if places or (is_binary and code > 0):
            codes.add(code)
            places.append((code, "some cells"))
    if places:
        filling = listed(places, lambda place: f"{place[0]} fills {place[1]}", most=3)
        option = ",".join([*(reading.source.missing or ()), *map(str, sorted(codes))])
        advice = f"if that stands for no answer, give --missing {option}; if not, --missing none"
        reading.warn(f"unlike the other values, {filling}; {advice}", minor=True)


def _far_values(ordered: list[Number]) -> set[Number]:
    """The few greatest and least values, if a wide gap parts them from the rest."""
    high = _beyond_a_gap([value for value in ordered if value >= -1], sign=1)
    low = _beyond_a_gap([-value for value in reversed(ordered) if value not in high], sign=-1)
    return high | low


def _beyond_a_gap(rising: list[Number], sign: int) -> set[Number]:
    for count in range(min(_MOST_CODES, len(rising) - 1), 0, -1):
        rest = rising[:-count]
        nearest = rising[-count]
        gap = nearest - rest[-1]
        is_wide = gap >= _FAR and 2 * gap >= rest[-1] - rest[0]
        if nearest > 0 and any(rest) and (is_wide or (gap >= 2 and sign * nearest in _USUAL_CODES)):
            return {sign * value for value in rising[-count:]}
    return set()


def _filled_lines(rows: Rows, labels: Sequence[str], suspects: set[Number]) -> Iterator[tuple[Number, str]]:
    """The diagonal, rows and columns that have nothing but suspects, each with its commonest value."""
    lines: dict[tuple[str, int], Counter[Number]] = {}
    for player, row in enumerate(rows):
        for other, value in row.items():
            if value not in suspects:
                continue
            keys = [("diagonal", 0)] if other == player else [("row", player), ("column", other)]
            for key in keys:
                lines.setdefault(key, Counter())[value] += 1
    for kind in ("diagonal", "row", "column") if len(rows) >= _LEAST_PLAYERS else ("diagonal",):
        length = len(rows) if kind == "diagonal" else len(rows) - 1
        for (own_kind, player), counts in lines.items():
            code, times = counts.most_common(1)[0]
            # The row of one code may cross the column of another.
            is_constant = times == length or (3 * times >= 2 * length and not _USUAL_CODES.isdisjoint(counts))
            if own_kind == kind and counts.total() == length and is_constant:
                yield (
                    code,
                    "the diagonal" if kind == "diagonal" else f"the {kind} of {excerpt(labels[player])}",
                )


def _lone_extremes(values: set[Number], player_count: int) -> list[Number]:
    """Values that are near the others, but may be codes: the only negative one, and the greatest."""
    negative = [value for value in values if value < 0]
    positive = [value for value in values if value > 0]
    suspects = []
    if len(negative) == 1 and positive:
        suspects += negative
    if len(positive) > 1 and player_count >= _MANY_PLAYERS:
        suspects.append(max(positive))
    return suspects


def _confined_lines(rows: Rows, labels: Sequence[str], suspect: Number) -> list[tuple[Number, str]]:
    """The lines that a suspect fills, if it stands only on the diagonal and in absent players' lines."""
    with_suspect = [
        {other for other, value in row.items() if value == suspect and other != player}
        for player, row in enumerate(rows)
    ]
    absent = {player for player, others in enumerate(with_suspect) if len(others) == len(rows) - 1}
    if any(others - absent for player, others in enumerate(with_suspect) if player not in absent):
        return []
    if suspect > 0 and not absent:
        return []  # players may well value themselves most
    return list(_filled_lines(rows, labels, {suspect}))
