"""What a network's file says about itself: in comments, as KONECT and SNAP do, or in lines of counts.

The readers of edge lists, adjacency lists and matrices all ask here.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from sbcgame.errors import excerpt
from sbcgame.tables import Grid, Reading, Row
from sbcgame.tables.cells import named_ends
from sbcgame.text import counted
from sbcgame_hedonic.files.network import check_count, numbered_labels, two_modes
from sbcgame_hedonic.files.tables.cells import is_index, mostly

_KONECT = re.compile(r"(sym|asym|bip)(?:\s+[a-z]+)*")
_DIRECTION = re.compile(r"(un)?directed\b", re.IGNORECASE)
_EDGE_COUNT = re.compile(r"\bedges\s*[:=]\s*(\d{1,18})\b", re.IGNORECASE)
_NODE_COUNT = re.compile(r"\b(?:nodes|vertices)\s*[:=]\s*(\d{1,18})\b", re.IGNORECASE)


class Preamble(NamedTuple):
    directed: bool | None = None
    konect: str | None = None
    """sym, asym or bip. Each line is then an edge of its own, with perhaps a weight and a time."""
    header: Row | None = None
    nodes: tuple[int, ...] = ()
    """Their number, or that of each kind."""
    edges: int | None = None
    line: int | None = None
    """That of the counts."""


def in_comments(grid: Grid) -> Preamble:
    """What the comments at the top say of the direction, the counts and the columns."""
    said = Preamble()
    for line, text in grid.comments:
        separator = r"\s*[\t,;]\s*" if re.search("[\t,;]", text) else r"\s+"
        words = tuple(re.split(separator, text))
        konect = _KONECT.fullmatch(text)
        direction = _DIRECTION.match(text)
        edges = _EDGE_COUNT.search(text)
        if konect:
            said = said._replace(konect=konect[1], directed=konect[1] == "asym")
        elif text.casefold().startswith("matrixmarket"):
            said = said._replace(directed="symmetric" not in text.casefold().split())
        elif said.konect and len(words) == 3 and all(map(is_index, words)):
            said = said._replace(edges=int(words[0]), nodes=(int(words[1]), int(words[2])), line=line)
        elif direction and said.directed is None:
            said = said._replace(directed=not direction[1])
        elif edges and not said.konect:
            nodes = tuple(map(int, _NODE_COUNT.findall(text)[:1]))
            said = said._replace(edges=int(edges[1]), nodes=nodes, line=line)
        elif len(words) == grid.width and named_ends(words):
            said = said._replace(header=Row(line, words))
    return said


def without_counts(grid: Grid, said: Preamble) -> tuple[list[Row], Preamble]:
    """The rows below a line of counts, if there is one, and what it adds to what is `said`.

    Counts must agree with the rows. With n nodes and m edges they may be: n; n m, on one line or two; n n m;
    or n m and a flag.
    """
    rows = grid.rows
    if grid.above is not None:
        counts = [int(text) for _, cells in grid.above if all(map(is_index, cells)) for text in cells]
        stated = _as_counts(counts, grid.above[0].line, rows, said) if counts else None
        return rows, stated or said
    on_two_lines = len(rows) > 2 and len(rows[0].cells) == len(rows[1].cells) == 1
    top = rows[:2] if on_two_lines else rows[:1]
    rest = rows[len(top) :]
    texts = [text for row in top for text in row.cells]
    if len(texts) == 4 and texts[0] == "p" and rest and len(rest[0].cells) == 2:
        texts = texts[2:]  # PACE names its problem first, as in `p cep 4 3`
    if not rest or not rest[0].cells[0] or said.konect or len(texts) > 3 or not all(map(is_index, texts)):
        return rows, said

    first = _FirstNumbers(top, texts, rest)
    line = top[0].line
    shown = excerpt(" ".join(texts))
    stated = _as_counts(first.numbers, line, rest, said)
    if stated and first.may_be_counts():
        if not first.are_surely_counts():
            doubt = f"{shown} is read as the numbers of nodes and edges; --header-rows 0 or 1 settles it"
            grid.reading.warn(doubt, line)
        grid.reading.leave_out("the first of two with counts" if on_two_lines else "the counts", line)
        return rest, stated
    if first.is_unlike_edges and (len(texts) > 1 or texts[0] not in first.ids):
        found = f"{len(rest):,} rows on {len(first.ids):,} nodes follow"
        advice = f"--header-rows {len(top)} leaves it out, and 0 keeps it"
        raise grid.reading.error(
            f"{shown} is unlike the rows below, and no count of them: {found}; {advice}", line
        )
    if first.may_be_wrong_counts():
        doubt = f"{shown} is read as an edge, as {len(rest):,} rows follow"
        grid.reading.warn(f"{doubt}; if it gives counts, give --header-rows 1", line)
    return rows, said


class _FirstNumbers:
    """Up to three whole numbers at the top of an edge list, and the signs that they are counts."""

    def __init__(self, top: list[Row], texts: list[str], rest: list[Row]) -> None:
        self.numbers = numbers = [int(text) for text in texts]
        self.rest = rest
        self.ids = {text for row in rest for text in row.cells[:2]}
        self.greatest_id = max(map(int, self.ids)) if all(map(is_index, self.ids)) else None
        other_lengths = (len(cells) != len(texts) for _, cells in rest if len(cells) > 1)
        self.is_unlike_edges = len(top[0].cells) in (1, 4) or mostly(other_lengths)
        # An edge would join two players, where counts lie at or beyond the last one.
        self.counts_players = self.greatest_id is None or numbers[0] in (
            self.greatest_id,
            self.greatest_id + 1,
            len(self.ids),
        )
        self.is_size_of_matrix = len(numbers) == 3 and numbers[0] == numbers[1] >= (self.greatest_id or 0)
        second_is_no_player = len(numbers) > 1 and texts[1] not in self.ids and numbers[1] > numbers[0] + 1
        self.lies_beyond_players = self.counts_players and second_is_no_player

    def may_be_counts(self) -> bool:
        if self.is_unlike_edges or self.is_size_of_matrix or self.counts_players:
            return True
        return min(self.numbers) > (self.greatest_id or 0)

    def are_surely_counts(self) -> bool:
        players_have_names = self.greatest_id is None
        return (
            self.is_unlike_edges or self.is_size_of_matrix or self.lies_beyond_players or players_have_names
        )

    def may_be_wrong_counts(self) -> bool:
        """Whether they may be counts that are slightly off, or those of a matrix that is not square."""
        if self.is_size_of_matrix or self.lies_beyond_players:
            return True
        if len(self.rest) <= 3 or len(self.numbers) < 2:
            return False
        nodes, edges = self.numbers[:2]
        if self.counts_players and abs(edges - len(self.rest)) <= 1 and str(nodes) not in self.ids:
            return True
        sides = [len({row.at(at) for row in self.rest}) for at in (0, 1)]
        return self.numbers == [*sides, len(self.rest)]


def _as_counts(counts: Sequence[int], line: int, rows: list[Row], said: Preamble) -> Preamble | None:
    """What the `counts` say, if the rows bear them out."""
    pairs = [cells[:2] for _, cells in rows if len(cells) > 1]
    edges = len(pairs)
    seen = len({text for _, cells in rows for text in cells[:2]})
    if len(counts) == 1:
        if counts[0] == edges:
            return said._replace(nodes=(), line=line)
        return said._replace(nodes=(counts[0],), line=line) if counts[0] >= seen else None
    if len(counts) == 3 and counts[0] != counts[1]:  # the third is a flag
        if counts[0] == seen < counts[1] == edges:
            return said._replace(nodes=(seen,), edges=edges, line=line)
        return None
    if len(counts) > 3:
        return None

    distinct = set(pairs) if 2 * counts[-1] == edges else set()
    each_is_listed_twice = bool(distinct) and all(pair[::-1] in distinct for pair in distinct)
    if counts[0] >= seen and (counts[-1] == edges or each_is_listed_twice):
        return said._replace(nodes=(counts[0],), edges=edges, line=line)
    edges_come_first = len(counts) == 2 and counts[1] == seen and (counts[0] == edges or each_is_listed_twice)
    if edges_come_first:
        return said._replace(nodes=(seen,), edges=edges, line=line)
    return None


def announced_players(grid: Grid, said: Preamble, ends: tuple[int, int]) -> list[str]:
    """The players that the counts speak of, some of whom may have no edge."""
    if not (said.line or said.konect):
        return []
    reading = grid.reading
    sides = [set(grid.column(at)) - {""} for at in ends]
    ids = sides[0] | sides[1]
    nodes = said.nodes
    edges = sum(1 for row in grid.rows if len(row.cells) > 1)
    if said.edges is not None and edges not in (said.edges, 2 * said.edges) and not grid.selectors:
        reading.warn(f"it announces {counted(said.edges, 'edge')}, but lists {edges:,}", said.line)
        nodes = ()
    if said.konect == "bip":
        return _bipartite_players(reading, sides, nodes or (0, 0))
    if not nodes or nodes[0] == len(ids):
        return []
    start = 0 if "0" in ids else 1
    if all(is_index(text) and int(text) < start + nodes[0] for text in ids):
        check_count(reading.source, nodes[0], said.line)
        return numbered_labels(nodes[0], start)
    reading.warn(f"it announces {counted(nodes[0], 'node')}, but names {len(ids):,}", said.line)
    return []


def _bipartite_players(reading: Reading, sides: list[set[str]], announced: tuple[int, ...]) -> list[str]:
    odd = sorted(text for text in sides[0] | sides[1] if not is_index(text) or text == "0")
    if odd:
        raise reading.error(f"a bipartite network numbers its nodes from 1; not {excerpt(odd[0])}")
    sizes = [max([*map(int, side), count]) for side, count in zip(sides, announced, strict=False)]
    check_count(reading.source, sum(sizes))
    reading.asides.append("it is bipartite, with L1, L2... in the first column and R1, R2... in the second")
    return two_modes(*sizes)
