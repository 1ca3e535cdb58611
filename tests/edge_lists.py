from sbcgame import exact
from sbcgame_hedonic.sparse import from_rows


def from_edges(count, values):
    """The matrix of `count` players, from what i gets from j under the key (i, j)."""
    rows = [{} for _ in range(count)]
    for (one, other), value in values.items():
        rows[one][other] = exact.number(value)
    return from_rows(rows)
