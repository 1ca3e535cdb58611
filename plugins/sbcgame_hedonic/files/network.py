"""What every format of values is read into: players, and what each gets from others."""

from collections.abc import Iterable, Iterator

from sbcgame import InputError
from sbcgame.errors import excerpt
from sbcgame.exact import Number
from sbcgame.files import Source
from sbcgame.parameters import Parameters
from sbcgame.tables import Reading
from sbcgame.text import counted
from sbcgame_hedonic.files.codes import doubt_codes
from sbcgame_hedonic.files.names import Spellings, doubt_similar
from sbcgame_hedonic.files.readings import has_parameter
from sbcgame_hedonic.files.tables.cells import is_index
from sbcgame_hedonic.sparse import from_rows

MAX_NODES = 5_000


def check_count(source: Source, count: int, line: int | None = None) -> None:
    if count > MAX_NODES:
        raise source.error(f"it has more than {MAX_NODES:,} players, the limit", line)


class Network:
    """Players are numbered as they come. `rows[i][j]` is what i gets from j."""

    def __init__(self, reading: Reading, labels: Iterable[str] = ()) -> None:
        self.reading = reading
        self.labels: list[str] = []
        self.rows: list[dict[int, Number]] = []
        self.directed_edges = 0
        self.undirected_edges = 0
        self.repeats = 0
        """How many edges were added to an earlier one between the same players."""
        self._first_repeat = (0, 0)
        self._players: dict[str, int] = {}
        self._spellings = Spellings(reading)
        self.declared = [self.player(label) for label in labels]
        """The players of the `labels`, by position. Two labels may have been merged."""

    def player(self, label: str, line: int | None = None) -> int:
        """The number of the player with this label, who is added if it is new."""
        if label not in self._players:
            spelt = self._spellings[label]
            if spelt not in self._players:
                check_count(self.reading.source, len(self.labels) + 1, line)
                self._players[spelt] = len(self.labels)
                self.labels.append(spelt)
                self.rows.append({})
            self._players[label] = self._players[spelt]
        return self._players[label]

    def add(self, one: int, other: int, weight: Number, directed: bool = True) -> None:
        """Add an edge. Parallel edges add up."""
        row = self.rows[one]
        if other in row:
            if not self.repeats:
                self._first_repeat = (one, other)
            self.repeats += 1
        row[other] = row.get(other, 0) + weight
        if directed:
            self.directed_edges += 1
        else:
            self.undirected_edges += 1
            if one != other:
                self.rows[other][one] = self.rows[other].get(one, 0) + weight

    def add_row(self, one: int, values: dict[int, Number]) -> None:
        """Add directed edges, with the players by their positions among the first `labels`."""
        if len(self.declared) == len(self.rows) and not self.rows[one]:  # no labels were merged
            self.rows[one] = values
            self.directed_edges += len(values)
        else:
            for other, weight in values.items():
                self.add(self.declared[one], self.declared[other], weight)

    def settle_direction(self, statements: Iterable[bool | None], formats: str) -> None:
        """Mirror the edges, which were added as directed, if they turn out to be undirected.

        The first of the `statements` that is not None says whether they are directed; else they show it.
        An undirected edge may be listed once each way. `formats` is the ending of the names for --format.
        """
        directed = next((each for each in statements if each is not None), None)
        if directed is None:
            directed = self._seems_directed(f"--format directed-{formats} or --format undirected-{formats}")
        if directed:
            return
        self.undirected_edges = self.directed_edges - len(list(self.returned_edges())) // 2
        self.directed_edges = 0
        for one, row in enumerate(self.rows):
            for other, value in row.items():
                if self.rows[other].setdefault(one, value) != value:
                    edge = f"the undirected edge {self._shown(one, other)}"
                    raise InputError(f"{edge} is listed both ways, with different weights")

    def returned_edges(self) -> Iterator[bool]:
        """For each edge that is also listed the other way, whether the two weights are equal."""
        for one, row in enumerate(self.rows):
            for other, weight in row.items():
                if other != one and one in self.rows[other]:
                    yield self.rows[other][one] == weight

    def _seems_directed(self, options: str) -> bool:
        returned = list(self.returned_edges())
        links = sum(len(row.keys() - {player}) for player, row in enumerate(self.rows))
        if links and not returned:
            doubt = "no pair is listed both ways, so the edges are taken as undirected"
            self.reading.warn(f"{doubt}; {options} settles it", minor=True)
            return False
        if all(returned) and 10 * len(returned) < links:
            doubt = f"taken as directed, for only {counted(len(returned) // 2, 'pair')} listed both ways"
            self.reading.warn(f"{doubt}; {options} settles it", minor=True)
        return True

    def doubt_repeats(self, advice: str = "") -> None:
        if self.repeats:
            edge = f"the edge {self._shown(*self._first_repeat)}"
            more = f" ({counted(self.repeats - 1, 'more repeat')})" if self.repeats > 1 else ""
            self.reading.warn(f"{edge} is listed more than once, and its weights are added up{more}{advice}")

    def doubt_lost_links(self) -> None:
        """Warn of an edge of weight 0, if the values also give the graph that connects the players."""
        source = self.reading.source
        if not source.data or not has_parameter(source, "graph") or "graph" in source.given:
            return
        for one, row in enumerate(self.rows):
            for other, weight in row.items():
                if other != one and not weight and not self.rows[other].get(one):
                    doubt = f"the edge {self._shown(one, other)} has weight 0, so it is no link"
                    self.reading.warn(f"{doubt}; --graph gives links", minor=True)
                    return

    def _shown(self, one: int, other: int) -> str:
        return excerpt((self.labels[one], self.labels[other]))

    def edges_in_words(self) -> str:
        """How many there are of each kind."""
        kinds = {"directed edge": self.directed_edges, "undirected edge": self.undirected_edges}
        words = " and ".join(counted(count, noun) for noun, count in kinds.items() if count) or "no edges"
        loops = sum(1 for player, row in enumerate(self.rows) if row.get(player))
        return f"{words} ({counted(loops, 'loop')})" if loops else words

    def parameters(self, is_matrix: bool = False) -> Parameters:
        """The game's values and names. In a matrix, a missing edge was written as 0.

        The labels 0..n-1 are those players. Any others are names, and whole numbers are put in order.
        """
        labels = self.labels
        rows = self.rows
        if not labels:
            raise InputError("the graph has no nodes")
        doubt_similar(self.reading, labels)
        doubt_codes(self.reading, rows, labels, is_matrix)
        if all(map(is_index, labels)) and labels != sorted(labels, key=int):
            order = sorted(range(len(labels)), key=lambda player: int(labels[player]))
            new_number = {old: new for new, old in enumerate(order)}
            labels = [labels[old] for old in order]
            rows = [{new_number[other]: value for other, value in rows[old].items()} for old in order]
        if labels == numbered_labels(len(labels)):
            return {"values": from_rows(rows)}
        return {"values": from_rows(rows), "names": labels}


def numbered_labels(count: int, start: int = 0) -> list[str]:
    return [str(number) for number in range(start, start + count)]


def two_modes(count: int, other_count: int) -> list[str]:
    """Labels for two kinds of nodes that are each numbered from 1."""
    return [f"{side}{at + 1}" for side, size in (("L", count), ("R", other_count)) for at in range(size)]
