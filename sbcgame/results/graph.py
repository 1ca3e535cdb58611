"""The result of a comparison."""

import json
import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import permutations
from typing import TYPE_CHECKING

import attrs

from sbcgame.diagrams.svg import svg
from sbcgame.diagrams.tikz import tikz
from sbcgame.errors import InputError, OutOfTime, unknown_name
from sbcgame.games.game import Game
from sbcgame.partition import Partition
from sbcgame.parts import Concept, Filter, name_of
from sbcgame.registry import current_registry
from sbcgame.results import graph_drawing
from sbcgame.results.plain_data import Data, document_of, write_game
from sbcgame.results.proof import FOR_ALL, INTERRUPTED, OUT_OF_TIME, Proof, smtlib_of
from sbcgame.results.readable import Readable, Table, scope_lines
from sbcgame.text import counted, printable

if TYPE_CHECKING:
    from networkx import DiGraph

_MOST_EXAMPLES_SHOWN = 6  # in Python, where `counterexample` gives any other


class _ListedAsText(type):
    """networkx's XML writers look up a value's exact type in a table without tuples, then write its `str`."""

    def __eq__(cls, other: object) -> bool:
        return other is cls or other is str

    def __hash__(cls) -> int:
        return hash(str)


class _ConceptNames(tuple[str, ...], metaclass=_ListedAsText):
    """A tuple that GraphML and GEXF can hold."""


@attrs.frozen(repr=False)
class Counterexample:
    """A `partition` of `game` that is stable under `premise` and not under `conclusion`.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[1, 1], volume=2)
    >>> print(Counterexample("mine", "sne", game, game.partition("0|1")).to_python())
    game = sbcgame.new_game('sbc', sizes=[1, 1], volume=2); partition = [[0], [1]]
    """

    premise: str
    conclusion: str
    game: Game
    partition: Partition

    def to_python(self) -> str:
        return f"game = {self.game.to_python()}; partition = {self.partition.to_lists()}"

    def __repr__(self) -> str:
        return self.to_python()


@attrs.frozen(slots=False, repr=False)
class ImplicationGraph:
    """What `compare` found. A counterexample is final; without one, see `proved_up_to`.

    After a sweep, an implication is only unrefuted on `games` games of `domain`. A concept in
    `never_satisfied` implies every other for want of any stable partition. `stopped` says why the work
    ended early, if it did. `remainder_decided` is true if the games' other `remainder` gives another graph.
    `theorems` are the pairs for which `proved_for_all` holds. The concepts' code was shown to be read
    rightly for all moves among up to `theorems_checked_up_to` players; that is None without theorems, and
    in a result of release 0.3.0. `never_satisfied_up_to` says with how many players a proof has tried each
    concept in `never_satisfied`, which no theorem covers.

    >>> import sbcgame
    >>> graph = sbcgame.compare(["sne", "fne1"], sbcgame.all_games("sbc", max_players=4, max_volume=4))
    >>> graph.arrows, graph.implies("fne1", "sne")
    ((('sne', 'fne1'),), False)
    """

    concepts: tuple[str, ...]
    games: int
    domain: str
    counterexamples: tuple[Counterexample, ...]
    never_satisfied: tuple[str, ...] = ()
    proved: tuple[tuple[str, str, int], ...] = ()
    proof: Proof | None = None
    stopped: str | None = None
    remainder_decided: bool = attrs.field(default=False, kw_only=True)
    theorems: tuple[tuple[str, str], ...] = attrs.field(default=(), kw_only=True)
    theorems_checked_up_to: int | None = attrs.field(default=None, kw_only=True)
    never_satisfied_up_to: tuple[tuple[str, int], ...] = attrs.field(default=(), kw_only=True)

    @cached_property
    def _proved(self) -> dict[tuple[str, str], int]:
        return {(premise, conclusion): players for premise, conclusion, players in self.proved}

    @cached_property
    def _refuted(self) -> dict[tuple[str, str], Counterexample]:
        return {(found.premise, found.conclusion): found for found in self.counterexamples}

    def _name(self, concept: Concept | str) -> str:
        known = {name.casefold(): name for name in self.concepts}
        wanted = name_of(concept).casefold()
        if wanted not in known:
            with suppress(InputError):  # an alias, or arguments that are spelt otherwise
                wanted = current_registry().get("concept", wanted).name.casefold()
        if wanted not in known:
            raise unknown_name("compared concept", name_of(concept), self.concepts)
        return known[wanted]

    def counterexample(self, premise: Concept | str, conclusion: Concept | str) -> Counterexample | None:
        """The smallest that was found, if any."""
        return self._refuted.get((self._name(premise), self._name(conclusion)))

    @property
    def _is_blank(self) -> bool:
        """Whether the work was stopped before it had proved or refuted anything."""
        stopped = self.stopped in (OUT_OF_TIME, INTERRUPTED)
        return stopped and not (self.games or self.proved or self.counterexamples)

    def _unrefuted(self, premise: str, conclusion: str) -> bool:
        return premise == conclusion or not (self._is_blank or (premise, conclusion) in self._refuted)

    def implies(self, premise: Concept | str, conclusion: Concept | str) -> bool:
        """True means unrefuted on these games."""
        if self._is_blank:
            raise OutOfTime(f"{self.stopped} before any games were examined")
        return self.counterexample(premise, conclusion) is None

    def proved_up_to(self, premise: Concept | str, conclusion: Concept | str) -> int:
        """The implication holds in every game of the domain with up to so many players; 0 after a sweep."""
        pair = self._name(premise), self._name(conclusion)
        if self.proof and pair[0] == pair[1]:
            return self.proof.max_players
        return self._proved.get(pair, 0)

    def proved_for_all(self, premise: Concept | str, conclusion: Concept | str) -> bool:
        """Whether the implication is a theorem about the domain's games with any number of players."""
        pair = self._name(premise), self._name(conclusion)
        if pair[0] == pair[1]:
            return self.proof is not None
        return pair in self.theorems

    def _reached(self, names: Iterable[str]) -> set[float]:
        """For how many players their unrefuted implications are proved; infinity for a theorem."""
        unrefuted = (pair for pair in permutations(names, 2) if pair not in self._refuted)
        return {math.inf if pair in self.theorems else self._proved.get(pair, 0) for pair in unrefuted}

    def status(self, *names: str) -> str:
        """In words, how far the unrefuted implications among these concepts are proved."""
        players = min(self._reached(names), default=self.proof.max_players if self.proof else 0)
        if players == math.inf:
            return FOR_ALL
        return f"proved for {self.proof.reach(int(players))}" if self.proof and players else "unrefuted"

    @cached_property
    def classes(self) -> tuple[tuple[str, ...], ...]:
        """The concepts, with those that no game told apart merged."""
        classes = []
        for name in self.concepts:
            alike = [b for b in self.concepts if self._unrefuted(name, b) and self._unrefuted(b, name)]
            classes.append(tuple(alike))
        return tuple(dict.fromkeys(classes))

    @cached_property
    def arrows(self) -> tuple[tuple[str, str], ...]:
        """The fewest arrows from which all others follow. A class goes by its first concept."""
        heads = [names[0] for names in self.classes]
        strict = [(a, b) for a, b in permutations(heads, 2) if self._unrefuted(a, b)]
        return tuple(
            (a, b) for a, b in strict if not any((a, c) in strict and (c, b) in strict for c in heads)
        )

    @cached_property
    def essential_counterexamples(self) -> tuple[Counterexample, ...]:
        """Those from which the others follow. One against a => b also refutes that whatever a implies
        implies whatever implies b."""
        heads = [c for c in self.counterexamples if c.premise in self.labels and c.conclusion in self.labels]

        def follows(one: Counterexample, other: Counterexample) -> bool:
            pairs = (other.premise, one.premise), (one.conclusion, other.conclusion)
            return one is not other and self._refuted.keys().isdisjoint(pairs)

        return tuple(one for one in heads if not any(follows(one, other) for other in heads))

    @cached_property
    def labels(self) -> dict[str, str]:
        """Each class's first concept, with the text that stands for the class."""
        return {names[0]: " = ".join(names) for names in self.classes}

    @property
    def _is_proved_unevenly(self) -> bool:
        return self.proof is not None and len(self._reached(self.concepts)) > 1

    def _overall_status(self) -> str:
        if self.proof is None:
            return f"unrefuted on {counted(self.games, 'game')}"
        if self._is_proved_unevenly:
            return "proved as far as each says"
        return self.status(*self.concepts).replace("unrefuted", "unrefuted and not proved")

    @property
    def caption(self) -> str:
        """All that a picture of the arrows must say beside them, in one sentence."""
        clauses = [f"{self._overall_status()} ({self.domain})"]
        if self._is_proved_unevenly:  # a box has no label for how far its concepts are equal
            clauses += [f"{claim} {status}" for claim, status in self._equalities()]
        if self.stopped:
            clauses.append(self.stopped)
        return "; ".join(clauses)

    def _never_holds(self, name: str) -> str:
        """With the numbers of players that were tried, as the caption may speak of more."""
        if self.proof is None:
            return f"{name} holds for no partition here"
        players = dict(self.never_satisfied_up_to).get(name)
        if players is None:  # an earlier release did not keep the number
            most = self.proof.max_players
            return f"{name} holds for no partition as far as tried, with at most {most} players"
        return f"{name} holds for no partition with {self.proof.reach(players)}, and was not tried with more"

    def _theorem_checks(self) -> str:
        if self.theorems_checked_up_to is None:
            return (
                "the theorems come from a release that checked them only on chosen moves, so prove them again"
            )
        return (
            "each theorem's reading of the code was proved equal to the checked formula for all moves among "
            f"up to {self.theorems_checked_up_to} players, and tested on larger ones"
        )

    @property
    def _remarks(self) -> list[str]:
        """What a picture adds to the caption. Without it, a concept that never holds would look like the
        strongest."""
        remarks = [self._never_holds(name) for name in self.never_satisfied]
        if self.theorems:
            remarks.append(self._theorem_checks())
        return remarks

    def layout(self) -> dict[str, tuple[float, int]]:
        """Each class's column, centred on 0, and row; arrows run to higher rows."""
        return graph_drawing.layout(self)

    def to_networkx(self) -> "DiGraph":
        """A `DiGraph` of `arrows`. A node has its class as `concepts`; an edge has `proved_up_to` and
        `proved_for_all`."""
        import networkx

        graph = networkx.DiGraph(games=self.games, domain=self.domain, caption=graph_drawing.caption(self))
        graph.add_nodes_from((names[0], {"concepts": _ConceptNames(names)}) for names in self.classes)
        for a, b in self.arrows:
            graph.add_edge(
                a, b, proved_up_to=self.proved_up_to(a, b), proved_for_all=self.proved_for_all(a, b)
            )
        return graph

    def to_dot(self) -> str:
        """The graph in Graphviz's language."""
        return graph_drawing.dot(self)

    def to_mermaid(self) -> str:
        """The graph as a Mermaid flowchart."""
        return graph_drawing.mermaid(self)

    def to_tikz(self) -> str:
        """A `tikzpicture` that fits an article's page."""
        return tikz(graph_drawing.picture_of_graph(self))

    def to_smtlib(self, premise: Concept | str | None = None, conclusion: Concept | str | None = None) -> str:
        """The proof of one implication, or of all, as scripts that any solver must answer with `unsat`."""
        if premise is None or conclusion is None:
            return smtlib_of(self.proof)
        return smtlib_of(
            self.proof,
            (self.concepts.index(self._name(premise)), self.concepts.index(self._name(conclusion))),
        )

    def to_json(self) -> str:
        """The text that `sbcgame.save` writes."""
        return json.dumps(document_of("graph", write_graph(self)))

    def _equalities(self) -> list[tuple[str, str]]:
        """Each class of several concepts, with how far they are proved equal."""
        return [(" = ".join(names), self.status(*names)) for names in self.classes if len(names) > 1]

    def _one_way_theorems(self) -> list[tuple[str, str]]:
        """Of an equality that is proved for few players, one way may still be a theorem."""
        pairs = [(a, b) for a, b in self.theorems if self._unrefuted(b, a) and (b, a) not in self.theorems]
        return [(" => ".join(pair), FOR_ALL) for pair in pairs]

    def _headline(self) -> str:
        stopped = f"; {self.stopped}" if self.stopped else ""
        return f"Implications {self._overall_status()}{stopped}:"

    def _claim_lines(self) -> list[str]:
        """The equalities and the arrows, after a proof each with how far it goes."""
        arrows = [(" => ".join(pair), self.status(*pair)) for pair in self.arrows]
        claims = [*self._equalities(), *arrows, *self._one_way_theorems()]
        width = max((len(claim) for claim, _ in claims), default=0)
        if not claims:
            lines = ["  none"]
        elif self.proof:
            lines = [f"  {claim:<{width}}  {status}" for claim, status in claims]
        else:
            lines = [f"  {claim}" for claim, _ in claims]
        return lines + [f"  ({self._never_holds(name)})" for name in self.never_satisfied]

    def _has_fewest_players(self, found: Counterexample) -> bool:
        """The solver may have left fewer players undecided, or not have been asked about them."""
        if self.proof is None or self.proof.min_players > 1:
            return False
        return self.proved_up_to(found.premise, found.conclusion) == found.game.player_count - 1

    def _refutation_lines(self, examples: Sequence[Counterexample]) -> list[str]:
        """These of the counterexamples, under a heading that says in what sense they are the smallest."""
        if not examples:
            return []
        if all(map(self._has_fewest_players, self.counterexamples)):
            lines = ["Refuted, each by a game of the fewest players:"]
        else:
            lines = ["Refuted, each by the smallest game found:"]
        arrows = [f"{found.premise} =/=> {found.conclusion}" for found in examples]
        width = max(map(len, arrows))
        for arrow, found in zip(arrows, examples, strict=True):
            lines.append(f"  {arrow:<{width}}  {found.to_python()}")
        return lines

    def _scope_lines(self) -> list[str]:
        checks = ""
        if self.proof:
            bounded = [players for a, b, players in self.proved if (a, b) not in self.theorems]
            checks = self.proof.checks(max(bounded, default=0))
        lines = scope_lines(self.domain, checks)
        if self.theorems:
            lines.append(f"Checks: {self._theorem_checks()}.")
        return lines

    def lines(self) -> list[str]:
        """The equalities and the arrows, the first counterexamples, and what all this covers and assumes."""
        examples = self.essential_counterexamples[:_MOST_EXAMPLES_SHOWN]
        refutations = self._refutation_lines(examples)
        left_out = len(self.counterexamples) - len(examples)
        if left_out:
            refutations.append(f"  and {left_out} more; see .counterexamples")
        return [self._headline(), *self._claim_lines(), *refutations, *self._scope_lines()]

    def __repr__(self) -> str:
        return "\n".join(map(printable, self.lines()))

    def _repr_html_(self) -> str:
        """The picture has the arrows, and the text has what those do not say."""
        shown = svg(graph_drawing.picture_of_graph(self, captioned=False))
        if self.counterexamples:
            rows = [(f"{c.premise} ⇏ {c.conclusion}", c.to_python()) for c in self.counterexamples]
            table = Table(["refuted", "smallest counterexample"], rows).html()
            shown += f"<details><summary>{counted(len(rows), 'counterexample')}</summary>{table}</details>"
        details = [f"{claim}: {status}." for claim, status in self._equalities() + self._one_way_theorems()]
        details += [f"{self._never_holds(name)}." for name in self.never_satisfied]
        return Readable(self._headline(), details=details, scope=self._scope_lines()).html(shown)


def filter_term(where: Filter | None) -> str:
    """What a filter adds to a comparison's domain."""
    return f"; only partitions that pass {where.name}" if where else ""


def write_graph(graph: ImplicationGraph) -> Data:
    """The graph as it is saved. What follows from the rest is there for other programs to read."""
    return {
        "concepts": list(graph.concepts),
        "games": graph.games,
        "domain": graph.domain,
        "status": graph.caption,
        "classes": list(map(list, graph.classes)),
        "arrows": list(map(list, graph.arrows)),
        "never_satisfied": list(graph.never_satisfied),
        "proof": graph.proof and graph.proof.to_data(),
        "proved": [
            {"premise": a, "conclusion": b, "proved_up_to": players} for a, b, players in graph.proved
        ],
        "proved_for_all": [{"premise": a, "conclusion": b} for a, b in graph.theorems],
        "theorems_checked_up_to": graph.theorems_checked_up_to,
        "never_satisfied_up_to": [
            {"concept": name, "players": players} for name, players in graph.never_satisfied_up_to
        ],
        "stopped": graph.stopped,
        "remainder_decided": graph.remainder_decided,
        "counterexamples": [
            {
                "premise": found.premise,
                "conclusion": found.conclusion,
                "game": write_game(found.game),
                "partition": found.partition.to_lists(),
                "python": found.to_python(),
            }
            for found in graph.counterexamples
        ],
    }
