"""What an edge list says about itself: in comments, as KONECT and SNAP do, or in lines of counts."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from sbcgame.errors import excerpt
from sbcgame.text import counted
from sbcgame_hedonic.files.names import is_index
from sbcgame_hedonic.files.network import check_count, two_modes
from sbcgame_hedonic.files.readings import Reading
from sbcgame_hedonic.files.tables.cells import Row, mostly
from sbcgame_hedonic.files.tables.headers import named_ends
from sbcgame_hedonic.files.tables.table import Table

_KONECT = re.compile(r"(sym|asym|bip)(?:\s+[a-z]+)*")
_DIRECTION = re.compile(r"(un)?directed\b", re.IGNORECASE)
_COUNT = r"\b{}\s*[:=]\s*(\d{{1,18}})\b"


class Preamble(NamedTuple):
    directed: bool | None = None
    konect: str | None = None
    """sym, asym or bip. Each line is then an edge of its own, with perhaps a weight and a time."""
    titles: tuple[str, ...] | None = None
    nodes: tuple[int, ...] = ()
    """Their number, or that of each kind."""
    edges: int | None = None
    line: int | None = None
    """That of the counts."""


def in_comments(table: Table) -> Preamble:
    said = Preamble()
    for line, text in table.comments:
        words = tuple(re.split(r"\s*[\t,;]\s*" if re.search("[\t,;]", text) else r"\s+", text))
        if konect := _KONECT.fullmatch(text):
            said = said._replace(konect=konect[1], directed=konect[1] == "asym")
        elif text.casefold().startswith("matrixmarket"):
            said = said._replace(directed="symmetric" not in text.casefold().split())
        elif said.konect and len(words) == 3 and all(map(is_index, words)):
            said = said._replace(edges=int(words[0]), nodes=(int(words[1]), int(words[2])), line=line)
        elif (direction := _DIRECTION.match(text)) and said.directed is None:
            said = said._replace(directed=not direction[1])
        elif not said.konect and (edges := re.search(_COUNT.format("edges"), text, re.IGNORECASE)):
            nodes = re.findall(_COUNT.format("(?:nodes|vertices)"), text, re.IGNORECASE)
            said = said._replace(edges=int(edges[1]), nodes=tuple(map(int, nodes[:1])), line=line)
        elif len(words) == table.width and named_ends(words):
            said = said._replace(titles=words)
    return said


def without_counts(reading: Reading, table: Table, said: Preamble) -> tuple[list[Row], Preamble]:
    """Counts must agree with the rows: n; n m, on one line or two; n n m; or n m and a flag."""
    rows = table.rows
    if table.above is not None:
        counts = [int(text) for _, cells in table.above if all(map(is_index, cells)) for text in cells]
        stated = _as_counts(counts, table.above[0].line, rows, said) if counts else None
        return rows, stated or said
    lone = len(rows) > 2 and len(rows[0].cells) == len(rows[1].cells) == 1
    top, rest = rows[: 1 + lone], rows[1 + lone :]
    texts, line = [text for _, cells in top for text in cells], top[0].line
    if len(texts) == 4 and texts[0] == "p" and rest and len(rest[0].cells) == 2:
        texts = texts[2:]  # PACE names its problem first, as in `p cep 4 3`
    if not rest or not rest[0].cells[0] or said.konect or len(texts) > 3 or not all(map(is_index, texts)):
        return rows, said
    counts, shown = list(map(int, texts)), excerpt(" ".join(texts))
    unlike = len(top[0].cells) in (1, 4) or mostly(len(cells) != len(texts) for _, cells in rest if cells[1:])
    ids = {text for _, cells in rest for text in cells[:2]}
    greatest = max(map(int, ids)) if all(map(is_index, ids)) else None
    # An edge would join two players, where counts lie at or beyond the last one.
    last = greatest is None or counts[0] in (greatest, greatest + 1, len(ids))
    size_line = len(counts) == 3 and counts[0] == counts[1] and counts[0] >= (greatest or 0)
    beyond = len(counts) > 1 and last and texts[1] not in ids and counts[1] > counts[0] + 1
    # Counts that are slightly off, or those of a matrix that is not square.
    near = (
        last and len(counts) > 1 and len(rest) > 3 and abs(counts[1] - len(rest)) <= 1 and texts[0] not in ids
    )
    sides = ({row.at(at) for row in rest} for at in (0, 1))
    oblong = counts[2:] == [len(rest)] and counts[:2] == list(map(len, sides)) and len(rest) > 3
    stated = _as_counts(counts, line, rest, said)
    if stated and (unlike or size_line or last or min(counts) > (greatest or 0)):
        if not (unlike or size_line or beyond or greatest is None):
            reading.warn(
                f"{shown} is read as the numbers of nodes and edges; --header-rows 0 or 1 settles it", line
            )
        reading.leave_out("the counts" if len(top) == 1 else "the first of two with counts", line)
        return rest, stated
    if unlike and (len(counts) > 1 or texts[0] not in ids):
        found = f"{len(rest):,} rows on {len(ids):,} nodes follow"
        advice = f"--header-rows {len(top)} leaves it out, and 0 keeps it"
        raise reading.error(
            f"{shown} is unlike the rows below, and no count of them: {found}; {advice}", line
        )
    if size_line or beyond or near or oblong:
        doubt = f"{shown} is read as an edge, as {len(rest):,} rows follow"
        reading.warn(f"{doubt}; if it gives counts, give --header-rows 1", line)
    return rows, said


def _as_counts(counts: Sequence[int], line: int, rows: list[Row], said: Preamble) -> Preamble | None:
    pairs = [cells[:2] for _, cells in rows if len(cells) > 1]
    seen, edges = len({text for _, cells in rows for text in cells[:2]}), len(pairs)
    if len(counts) == 1:
        fits = counts[0] == edges or counts[0] >= seen
        return said._replace(nodes=tuple(counts) * (counts[0] != edges), line=line) if fits else None
    if len(counts) == 3 and counts[0] != counts[1]:
        flagged = counts[0] == seen < counts[1] == edges
        return said._replace(nodes=(seen,), edges=edges, line=line) if flagged else None
    listed = set(pairs) if 2 * counts[-1] == edges else set()
    twice = bool(listed) and all(pair[::-1] in listed for pair in listed)
    for nodes, count in ((counts[0], counts[-1]), (counts[-1], counts[0]))[: 4 - len(counts)]:
        if nodes >= seen and (count == edges or twice) and (nodes == counts[0] or nodes == seen):
            return said._replace(nodes=(nodes,), edges=edges, line=line)
    return None


def announced_players(reading: Reading, said: Preamble, rows: list[Row], ends: tuple[int, int]) -> list[str]:
    """Those that the counts speak of, some of whom may have no edge."""
    if not (said.line or said.konect):
        return []
    sides = [{row.at(at) for row in rows} - {""} for at in ends]
    ids, nodes, edges = sides[0] | sides[1], said.nodes, sum(len(cells) > 1 for _, cells in rows)
    if said.edges is not None and edges not in (said.edges, 2 * said.edges):
        reading.warn(f"it announces {counted(said.edges, 'edge')}, but lists {edges:,}", said.line)
        nodes = ()
    if said.konect == "bip":
        for text in sorted(text for text in ids if not is_index(text) or text == "0"):
            raise reading.error(f"a bipartite network numbers its nodes from 1; not {excerpt(text)}")
        sizes = [max([*map(int, side), count]) for side, count in zip(sides, nodes or (0, 0), strict=False)]
        check_count(reading.source, sum(sizes))
        reading.asides.append(
            "it is bipartite, with L1, L2... in the first column and R1, R2... in the second"
        )
        return two_modes(*sizes)
    if not nodes or nodes[0] == len(ids):
        return []
    start = int("0" not in ids)
    if all(is_index(text) and int(text) < start + nodes[0] for text in ids):
        check_count(reading.source, nodes[0], said.line)
        return list(map(str, range(start, start + nodes[0])))
    reading.warn(f"it announces {counted(nodes[0], 'node')}, but names {len(ids):,}", said.line)
    return []
