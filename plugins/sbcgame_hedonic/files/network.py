"""What every format of values is read into: players, and what each gets from others."""

from collections.abc import Iterable

from sbcgame import InputError
from sbcgame.errors import excerpt
from sbcgame.exact import Number
from sbcgame.files import Source
from sbcgame.parameters import Parameters
from sbcgame.text import counted
from sbcgame_hedonic.files.names import Spellings, doubt_similar, is_index
from sbcgame_hedonic.files.readings import Reading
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
        self.directed = self.undirected = self.repeats = 0
        self._first_repeat = 0, 0
        self._players: dict[str, int] = {}
        self._spellings = Spellings(reading)
        self.declared = [self.player(label) for label in labels]
        """The players of the `labels`, by position. Two labels may have been merged."""

    def player(self, label: str, line: int | None = None) -> int:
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
        """Parallel edges add up."""
        row = self.rows[one]
        if other in row:
            self._first_repeat = self._first_repeat if self.repeats else (one, other)
            self.repeats += 1
        row[other] = row.get(other, 0) + weight
        if directed:
            self.directed += 1
        else:
            self.undirected += 1
            self.rows[other][one] = self.rows[other].get(one, 0) + (weight if one != other else 0)

    def add_row(self, one: int, values: dict[int, Number]) -> None:
        """Directed edges, with the players by their positions among the first `labels`."""
        if len(self.declared) == len(self.rows) and not self.rows[one]:
            self.rows[one] = values
            self.directed += len(values)
        else:
            for other, weight in values.items():
                self.add(self.declared[one], self.declared[other], weight)

    def direct(self, said: Iterable[bool | None], formats: str) -> None:
        """For edges that were added as listed, by the first that is `said` about their direction.

        An undirected edge may be listed once each way.
        """
        directed = next((each for each in said if each is not None), None)
        if directed is None:
            directed = self._seems_directed(f"--format directed-{formats} or --format undirected-{formats}")
        if directed:
            return
        self.directed, self.undirected = 0, self.directed - sum(1 for _ in self._returned()) // 2
        for one, row in enumerate(self.rows):
            for other, value in row.items():
                if self.rows[other].setdefault(one, value) != value:
                    edge = f"the undirected edge {self._shown(one, other)}"
                    raise InputError(f"{edge} is listed both ways, with different weights")

    def _returned(self) -> Iterable[bool]:
        """For each edge that is also listed the other way, whether the two weights are equal."""
        for one, row in enumerate(self.rows):
            yield from (self.rows[to][one] == row[to] for to in row if to != one and one in self.rows[to])

    def _seems_directed(self, options: str) -> bool:
        returned, links = list(self._returned()), sum(len(r) - (at in r) for at, r in enumerate(self.rows))
        if links and not returned:
            doubt = "no pair is listed both ways, so the edges are taken as undirected"
            self.reading.warn(f"{doubt}; {options} settles it")
            return False
        if all(returned) and 10 * len(returned) < links:
            doubt = f"taken as directed, for only {counted(len(returned) // 2, 'pair')} listed both ways"
            self.reading.warn(f"{doubt}; {options} settles it")
        return True

    def doubt_repeats(self) -> None:
        if self.repeats:
            more = f" ({self.repeats - 1:,} more repeats)" * (self.repeats > 1)
            edge = f"the edge {self._shown(*self._first_repeat)}"
            self.reading.warn(f"{edge} is listed more than once, and its weights are added up{more}")

    def _shown(self, one: int, other: int) -> str:
        return excerpt((self.labels[one], self.labels[other]))

    def edges(self) -> str:
        """How many there are of each kind, in words."""
        kinds = {"directed edge": self.directed, "undirected edge": self.undirected}
        loops = sum(bool(row.get(player)) for player, row in enumerate(self.rows))
        said = " and ".join(counted(count, noun) for noun, count in kinds.items() if count) or "no edges"
        return said + f" ({counted(loops, 'loop')})" * bool(loops)

    def parameters(self) -> Parameters:
        """The labels 0..n-1 are those players. Any others are names; whole numbers are put in order."""
        labels, rows = self.labels, self.rows
        if not labels:
            raise InputError("the graph has no nodes")
        doubt_similar(self.reading, labels)
        if all(map(is_index, labels)) and labels != sorted(labels, key=int):
            order = sorted(range(len(labels)), key=lambda player: int(labels[player]))
            new = {old: player for player, old in enumerate(order)}
            labels = [labels[old] for old in order]
            rows = [{new[other]: value for other, value in rows[old].items()} for old in order]
        named = labels != list(map(str, range(len(labels))))
        return {"values": from_rows(rows)} | ({"names": labels} if named else {})

    def doubt_lost_links(self) -> None:
        """Where the values also give the graph that connects the players."""
        source = self.reading.source
        declared = source.model.declared() if source.data else ()
        if any(field.name == "graph" for field in declared) and "graph" not in source.given:
            for one, row in enumerate(self.rows):
                for other in (to for to in row if to != one and not row[to] and not self.rows[to].get(one)):
                    edge = f"the edge {self._shown(one, other)}"
                    self.reading.warn(f"{edge} has weight 0, so it is no link; --graph gives links")
                    return


def two_modes(count: int, other_count: int) -> list[str]:
    """Labels for two kinds of nodes that are each numbered from 1."""
    return [f"{side}{at + 1}" for side, size in (("L", count), ("R", other_count)) for at in range(size)]
