"""Where concepts stand among each other, gathered from many comparisons."""

from collections import deque
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import islice, permutations, product

import attrs

from sbcgame.analysis.partitions import partitions
from sbcgame.analysis.question import check
from sbcgame.errors import OutOfTime
from sbcgame.extension.plugin import failure
from sbcgame.games.game import Game
from sbcgame.partition import Partition
from sbcgame.parts import Concept
from sbcgame.proofs.questions.implications import PLAYERS_BEFORE_A_THEOREM
from sbcgame.results.graph import Counterexample, ImplicationGraph
from sbcgame.results.proof import Proof
from sbcgame.studies.setting import Setting
from sbcgame.studies.tasks import Comparison, Sweep, with_caveats

Pair = tuple[str, str]

# How the other concepts stand to each other only decides which of them are nearest.
_PLAYERS_AMONG_THE_OTHERS = 5
_PLAYERS_FOR_FAR_NEIGHBOURS = 3
_SCREENING_GAMES = 3  # more would unmask more failing concepts early, and delay all questions


class Neighbours:
    """What is known of the implications among some concepts, and the `tasks` that find out more.

    A pair is a premise and a conclusion. For each, `examples` has the smallest counterexample, `proved` the
    players up to which it holds, and `swept` the widest sweep. `theorems` hold for any number of players.
    With a `subject`, which comes first, only what bears on its nearest neighbours is taken far.
    """

    def __init__(self, concepts: Sequence[Concept], setting: Setting, most: int, subject: str = "") -> None:
        """Set up the comparisons, as `tasks`. `pairs` has those of the subject, by the other's name."""
        self.concepts = {concept.name: concept for concept in concepts}
        self.subject = subject
        self.examples: dict[Pair, Counterexample] = {}
        self.proved: dict[Pair, int] = {}
        self.theorems: set[Pair] = set()
        self._theorems_checked_up_to: set[int] = set()
        self.swept: dict[Pair, Sweep] = {}
        self.decided_by_remainder: set[frozenset[str]] = set()
        self.left_out: dict[str, str] = {}
        self._setting = setting
        self._domain = ""
        self._most = most
        self._graph: ImplicationGraph | None = None
        self._seen: set[tuple[Game, Partition]] = set()
        self._proved_games: set[Game] = set()

        def task(title: str, pairs: Callable[[int], list[Pair]], players: int = most) -> Comparison:
            return Comparison(title, self.concepts, pairs, self.keep, self.take_back, setting, players)

        # One task for each neighbour, so that a costly one holds back no other.
        others = [name for name in self.concepts if subject and name != subject]
        self.pairs = {
            name: task(f"{subject} and {name}", partial(self._with_the_subject, name)) for name in others
        }
        if subject:
            among = task("the known concepts", self._among_the_others, min(most, _PLAYERS_AMONG_THE_OTHERS))
            # A neighbour that cannot be proved about must not take the time of those that can.
            aside = task("implications", partial(self._unprovable, True), among.most)
            instead = task("implications", partial(self._unprovable, False))
            aside.setting = attrs.evolve(setting, sampled=True)
            aside.sweeping = True
            instead.sweeping = True
            self.tasks = [*self.pairs.values(), among, aside, instead]
        else:
            self.tasks = [task("implications", partial(self._open, list(permutations(self.concepts, 2))))]

    # What is still worth asking at a number of players

    def _open(self, pairs: Iterable[Pair], players: int) -> list[Pair]:
        """The `pairs` that are no theorem, and have no counterexample with up to so many `players`."""
        known = (pair for pair in pairs if self.concepts.keys() >= set(pair) and pair not in self.theorems)
        return [
            pair
            for pair in known
            if pair not in self.examples or self.examples[pair].game.player_count > players
        ]

    def _with_the_subject(self, name: str, players: int) -> list[Pair]:
        """The open implications between the subject and `name` that are worth a proof."""
        far = players > _PLAYERS_FOR_FAR_NEIGHBOURS and name not in self.nearest()
        ways = _both_ways(self.subject, name)
        if far or self.pairs[name].sweeping:
            return []
        return self._open(ways, players)

    def _among_the_others(self, players: int) -> list[Pair]:
        """The links by which the far concepts hang on the near ones."""
        graph = self.graph()
        links = list(graph.arrows)
        for first, *equals in graph.classes:
            for name in equals:
                links += _both_ways(first, name)
        provable = self._provable()
        return [pair for pair in links if provable.issuperset(pair) and pair not in self.theorems]

    def _provable(self) -> set[str]:
        """The neighbours whose comparison with the subject goes by proofs, and is past single players."""
        return {name for name, task in self.pairs.items() if task.players > 1 and not task.sweeping}

    def _unprovable(self, beside_proofs: bool, players: int) -> list[Pair]:
        """The open pairs with a concept that proofs cannot follow, for one of the two tasks that sweep.

        One task serves while other neighbours have proofs (`beside_proofs`), and the other while none has.
        """
        if beside_proofs != bool(self._provable()):
            return []
        related = [name for name in self.concepts if self._is_related(name)]
        unprovable = {name for name in related if name in self.pairs and self.pairs[name].sweeping}
        return self._open(
            (pair for pair in permutations(related, 2) if unprovable.intersection(pair)), players
        )

    # What has been found

    def keep(self, graph: ImplicationGraph, players: int) -> None:
        """Take in a comparison of games with up to so many players, by proof or by sweep."""
        self._graph = None
        # A theorem counts once it has been held against the bounded proof in full.
        theorems: Sequence[Pair] = ()
        if players >= min(self._most, PLAYERS_BEFORE_A_THEOREM):
            theorems = graph.theorems
        self.theorems.update(theorems)
        if theorems and graph.theorems_checked_up_to:
            self._theorems_checked_up_to.add(graph.theorems_checked_up_to)
        for a, b, proved in graph.proved:
            self.proved[a, b] = self._most if (a, b) in theorems else max(proved, self.proved.get((a, b), 0))
        if graph.proof:
            self._domain = with_caveats(graph.domain, self._domain)
            self._proved_games.update(example.game for example in graph.counterexamples)
        if graph.remainder_decided and len(graph.concepts) == 2:
            self.decided_by_remainder.add(frozenset(graph.concepts))
        if not graph.proof:
            for pair in permutations(graph.concepts, 2):
                if pair not in self.swept or not graph.stopped or graph.games > self.swept[pair].games:
                    self.swept[pair] = Sweep(players, graph.games, graph.domain)
        for example in graph.counterexamples:
            self._offer(example)
        for example in graph.counterexamples:
            self.try_on_all(example.game, example.partition)

    def take_back(self, players: int) -> None:
        """Cut all proofs but the theorems back to so many `players`, as a declaration has failed."""
        self._graph = None
        self.proved |= {pair: min(n, players) for pair, n in self.proved.items() if pair not in self.theorems}

    def join_proofs(self) -> None:
        """Prove a => c as far as both a => b and b => c are. Call it once no proof can be withdrawn."""
        self._graph = None
        for middle in self.concepts:
            premises = [name for name in self.concepts if (name, middle) in self.proved]
            conclusions = [name for name in self.concepts if (middle, name) in self.proved]
            for premise, conclusion in product(premises, conclusions):
                if premise == conclusion:
                    continue
                pair = premise, conclusion
                links = [(premise, middle), (middle, conclusion)]
                players = min(self.proved[link] for link in links)
                self.proved[pair] = max(players, self.proved.get(pair, 0))
                if self.theorems.issuperset(links):
                    self.theorems.add(pair)

    def example_games(self) -> list[Game]:
        """Those that may serve the searches too. Beside proofs, a sample may hold games that no proof is
        about, as a model's `strategy` need not keep to its switches."""
        games = dict.fromkeys(example.game for example in self.examples.values())
        return [game for game in games if game in self._proved_games or not self._proved_games]

    def is_open_for(self, game: Game) -> bool:
        """Whether the game could refute an implication that matters, and with fewer players than before."""
        for pair in permutations(self.concepts, 2):
            if (self.subject and self.subject not in pair) or pair in self.theorems:
                continue
            known = self.examples.get(pair)
            is_smaller = known is None or game.player_count < known.game.player_count
            if is_smaller and game.player_count > self.proved.get(pair, 0):
                return True
        return False

    def screen(self) -> None:
        """Try every concept on a few games first, so that one that fails is left out from the start."""
        for game in deque(islice(self._setting.swept(2), 1000), maxlen=_SCREENING_GAMES):
            for partition in partitions(game):
                self._verdicts(game, partition)

    def _offer(self, example: Counterexample) -> None:
        """Keep the `example`, if it is the first or the smallest for its pair."""
        pair = example.premise, example.conclusion
        known = self.examples.get(pair)
        if known is None or _size(example.game) < _size(known.game):
            self.examples[pair] = example

    def _verdicts(self, game: Game, partition: Partition) -> dict[str, bool]:
        """Whether each concept's definition accepts the partition. A neighbour that fails is dropped."""
        stable = {}
        for name, concept in list(self.concepts.items()):
            try:
                stable[name] = bool(check(game, partition, concept, shortcuts=False))
            except Exception as error:  # a neighbour that fails must not spoil the comparisons of the others
                if name not in self.pairs or isinstance(error, OutOfTime):
                    raise
                del self.concepts[name]
                self.left_out[name] = failure(error)
                self._graph = None
        return stable

    def try_on_all(self, game: Game, partition: Partition) -> None:
        """Judge the partition by every concept.

        That settles many pairs at once, and keeps the graph transitive however far each pair has got.
        """
        if (game, partition) not in self._seen:
            stable = self._verdicts(game, partition)
            self._seen.add((game, partition))
            self._graph = None
            for a, b in permutations(stable, 2):
                if stable[a] and not stable[b]:
                    self._offer(Counterexample(a, b, game, partition))

    def _is_related(self, name: str) -> bool:
        """Whether the concept may still imply the subject, or follow from it."""
        return not all(way in self.examples for way in _both_ways(self.subject, name))

    def is_settled(self, name: str) -> bool:
        """Whether the concept and the subject were compared on more than single players."""
        if name not in self.pairs:
            return True
        ways = _both_ways(self.subject, name)
        return all(
            way in self.examples or max(self.proved.get(way, 0), self.swept.get(way, [0])[0]) > 1
            for way in ways
        )

    def nearest(self) -> list[str]:
        """The subject, its equals, the concepts next to it in the graph, and its `nearest_theorems`."""
        graph = self.graph()
        pairs = (pair for pair in (*graph.arrows, *self.nearest_theorems()) if self.subject in pair)
        return list(dict.fromkeys([*graph.classes[0], *(name for pair in pairs for name in pair)]))

    def nearest_theorems(self) -> list[Pair]:
        """The subject's strict implications for every number of players that follow from no other such."""
        graph, own = self.graph(), self.subject
        heads = [names[0] for names in graph.classes[1:]]
        strict = {pair for name in heads for pair in _both_ways(own, name) if pair in graph.theorems}

        def has_a_detour(a: str, b: str) -> bool:
            others = (name for name in heads if name not in (a, b))
            if a == own:
                return any((own, name) in strict and graph.implies(name, b) for name in others)
            return any((name, own) in strict and graph.implies(a, name) for name in others)

        return sorted(pair for pair in strict if not has_a_detour(*pair))

    def graph(self) -> ImplicationGraph:
        """The implications among the concepts that may imply the subject or follow from it."""
        if self._graph is None:
            self._graph = self.graph_of(
                [name for name in self.concepts if self._is_related(name) and self.is_settled(name)]
            )
        return self._graph

    def graph_of(self, names: Sequence[str]) -> ImplicationGraph:
        """The implications among these concepts, from the examples, proofs and sweeps so far."""
        pairs = list(permutations(names, 2))
        proved = tuple((*pair, self.proved[pair]) for pair in pairs if pair in self.proved)
        least = min(
            (self.swept[pair] for pair in pairs if pair in self.swept), default=Sweep(0, 0, "no games")
        )
        return ImplicationGraph(
            concepts=tuple(names),
            games=0 if proved else least.games,
            domain=self._domain if proved else least.domain,
            counterexamples=tuple(self.examples[pair] for pair in pairs if pair in self.examples),
            proved=proved,
            proof=Proof(1, max(players for *_, players in proved)) if proved else None,
            theorems=tuple(pair for pair in pairs if pair in self.theorems and pair not in self.examples),
            theorems_checked_up_to=min(self._theorems_checked_up_to, default=None),
        )


def _both_ways(one: str, other: str) -> list[Pair]:
    return [(one, other), (other, one)]


def _size(game: Game) -> tuple[object, ...]:
    return game.player_count, game.complexity()
