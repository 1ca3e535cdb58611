"""Reading who is linked to whom, as a matrix of zeros and ones."""

from collections.abc import Mapping, Set

import sbcgame
from sbcgame import exact
from sbcgame.exact import Value
from sbcgame_hedonic.base import Labelled
from sbcgame_hedonic.matrix import Matrix, as_matrix, unknown_matrix
from sbcgame_hedonic.roommates.lists import read_lists, tied
from sbcgame_hedonic.sparse import from_rows, nonzero


def as_links(given: object) -> Matrix:
    """From the players that each one lists, or from a matrix or a graph, where a value above 0 is a link."""
    if isinstance(given, Mapping):
        given = {name: _listed(some) for name, some in given.items()}
    if isinstance(given, Mapping) or (isinstance(given, str) and ":" in given):
        lists = read_lists(given)
        labels = getattr(lists, "labels", None)
        linked = [{other for rank in choices for other in tied(rank)} for choices in lists]
    else:
        rows = as_matrix(given)
        labels = getattr(rows, "labels", None)
        linked = [{other for other, value in nonzero(row).items() if value > 0} for row in rows]
    links = Labelled(from_rows([dict.fromkeys(some - {one}, 1) for one, some in enumerate(linked)]))
    links.labels = labels
    return links


def _listed(some: object) -> object:
    """One player's neighbours as a sequence, if they came as a set or as a mapping to values."""
    if isinstance(some, Mapping):
        return [other for other, value in some.items() if exact.number(value) > 0]
    if isinstance(some, Set):
        return sorted(some, key=str)
    return some


def unknown_links(players: int, unknown: "sbcgame.Unknowns", symmetric: int) -> list[list[Value]]:
    """A matrix of a proof's unknowns, each 0 or 1, with a zero diagonal."""
    return list(map(list, unknown_matrix(players, symmetric, lambda: unknown.real(among=[0, 1]))))
