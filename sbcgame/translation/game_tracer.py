"""The tracer for a game: when a move is feasible, who gains by it, and when a partition is stable."""

import inspect
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, cached_property, partial
from itertools import permutations
from operator import gt, lt
from types import FunctionType, MethodType
from typing import NoReturn

from sbcgame.analysis.question import FIRST_MOVE_PLAYERS, SEARCHES
from sbcgame.caching import is_caching, without_wrapper
from sbcgame.games.caches import allowed_in, caches_of, without_promises
from sbcgame.games.constraints import HELP as CONSTRAINTS
from sbcgame.games.enumeration import partitions_of
from sbcgame.games.game import Game
from sbcgame.moves.deviation import Deviation, before_and_after, homes, trusted
from sbcgame.partition import Coalition, Labelled, Partition
from sbcgame.parts import Concept, Part
from sbcgame.results.answers import Verdict
from sbcgame.symbolic.formulas.logic import FALSE, TRUE, Formula
from sbcgame.symbolic.tracing.calls import Followed, Replacement
from sbcgame.symbolic.tracing.paths import PathEnds
from sbcgame.symbolic.tracing.tracer import Tracer
from sbcgame.symbolic.tracing.values import Cases, Guarded, Opaque, Operator, Text, Traced, options_of

# These depend on who stands where, and on no number.
_PLACES_OF_A_MOVE = frozenset(
    ["movers", "formed", "origin", "result", "changed", "members", "hosts", "fired", "deserted"]
)
_FIXED_IN_A_GAME = ("player_count", "agents", "externalities")


def every_partition(count: int, labels: int = 0) -> Iterator[Partition]:
    for found in partitions_of([(p,) for p in range(count)]):
        if labels:
            yield from (
                Partition(map(Labelled, found, way)) for way in permutations(range(labels), len(found))
            )
        else:
            yield Partition.from_sorted(sorted(found))


def partitions_in(game: Game) -> Iterator[Partition]:
    """Allowed or not."""
    return every_partition(game.player_count, allowed_in(game).labels)


def _call_unwrapped(wrapper: FunctionType, tracer: Tracer, /, *given: Traced, **named: Traced) -> Traced:
    """A cache or a guard changes no result. But a cached result is shared, so nobody may change it."""
    call = partial(tracer.call, without_wrapper(wrapper), *given, **named)
    return tracer.frozen(tracer.apart(call)) if is_caching(wrapper) else call()


def _refuse_search(name: str, tracer: Tracer, /, *arguments: object, **named: object) -> NoReturn:
    tracer.refuse(f"it calls the search {name}; loop over sbcgame.partitions(game) instead")


class FirstMove(Opaque):
    """The deviation of a verdict, which is worked out only if the code reads it."""

    __slots__ = ("about",)
    about: tuple[Concept, Partition]


class GameTracer(Tracer):
    game: Game
    constant_sequences = (Partition,)
    compared_by_value = Tracer.compared_by_value | {Partition, Labelled}
    optional_attributes = CONSTRAINTS

    def adopt(self, game: Game, players: int, replacements: dict[int, Replacement]) -> None:
        """Take over a game whose parameters are stand-ins, so that the core calls its model through us."""
        self.game = self.subject = game
        self.replacements = replacements
        self._between_homes: dict[object, Formula] = {}
        self._feasible: dict[object, Formula] = {}
        self.forget_moves()
        vars(game)["player_count"] = players
        for name, member in inspect.getmembers_static(type(game), inspect.isfunction):
            outside = member is not inspect.getattr_static(Game, name, None) and not name.startswith("__")
            if outside or name in ("coalition_values", "welfare_value", "pay"):
                vars(game)[name] = Followed(self, MethodType(member, game))
        for name in _FIXED_IN_A_GAME:
            found = self.frozen(self.attribute(game, name))
            if type(found) is Cases:
                self.refuse(f"its {name} depends on the game")
            vars(game)[name] = found
        own = game.allows
        without_promises(game)
        if game.allows != own:  # the constraints have been put around it
            vars(game)["allows"] = Followed(self, game.allows)

    def replacement_for(self, function: object) -> Replacement | None:
        if type(function) is FunctionType and function in SEARCHES:
            return partial(_refuse_search, function.__name__)
        replacement = super().replacement_for(function)
        if (
            replacement is None
            and type(function) is FunctionType
            and without_wrapper(function) is not function
        ):
            return partial(_call_unwrapped, function)
        return replacement

    def forget_moves(self) -> None:
        self._moves: dict[object, Guarded] = {}
        self._per_move: dict[tuple[int, object], tuple[Deviation, Traced]] = {}

    def start_afresh(self) -> None:
        super().start_afresh()
        self._asked: Counter[object] = Counter()

    def has_no_identity(self, thing: object) -> bool:
        """A helper that is called again makes new moves, where the tracer hands out the same ones."""
        again = type(thing) is Deviation and any(times > 1 for times in self._asked.values())
        return again or super().has_no_identity(thing)

    def attribute(self, owner: Traced, name: str) -> Traced:
        if type(owner) is Deviation:
            if name in _PLACES_OF_A_MOVE:
                return getattr(owner, name)
            if name == "feasible":
                return self.either(self.feasible(owner))
        if type(owner) is Verdict and name in ("remainder_decided", "note"):
            self.refuse("it asks whether the remainder decided a verdict")
        if type(owner) is Verdict and type(move := name == "deviation" and getattr(owner, name)) is FirstMove:
            if self.game.player_count > FIRST_MOVE_PLAYERS:
                self.refuse(
                    f"it reads a verdict's deviation, which is open beyond {FIRST_MOVE_PLAYERS} players"
                )
            return self.remembered(move.about, partial(self._first_move, *move.about))
        return getattr(owner, name) if isinstance(owner, Part) else super().attribute(owner, name)

    def where(self, given: Formula, compute: Callable[[], Traced]) -> Traced:
        """What `compute` gives in all the games in which `given` holds, or FALSE if there are none."""

        def whole() -> Traced:
            self.facts, mark, found = self.logic.parts(given), len(self.exits), FALSE
            with suppress(PathEnds):
                found = compute()
            self.refuse_errors(mark)
            return found

        return FALSE if given == FALSE else self.apart(whole, anywhere=True)

    def for_all_games(self, compute: Callable[[], Traced]) -> Traced:
        return self.where(TRUE, compute)

    def _of_move(self, move: Deviation, key: object, compute: Callable[[], Traced]) -> Traced:
        if (id(move), key) not in self._per_move:
            self._per_move[id(move), key] = move, self.for_all_games(compute)
        return self._per_move[id(move), key][1]

    def feasible(self, move: Deviation) -> Formula:
        if not caches_of(self.game).constrained:
            return TRUE

        def follow() -> Formula:
            return self.truth(super(GameTracer, self).attribute(move, "feasible"))

        if not (allowed := allowed_in(self.game)).separable:
            return int(self._of_move(move, "feasible", follow))
        # Moves from many partitions change the same coalitions.
        if (key := (move.formed, allowed.free or move.changed)) not in self._feasible:
            self._feasible[key] = self.for_all_games(follow)
        return self._feasible[key]

    def allowed(self, partition: Partition) -> Formula:
        return -int(self.for_all_games(lambda: self.truth(self.call(self.game.forbidden, partition))))

    def outcomes_for(
        self, move: Deviation, players: Traced, better: Operator
    ) -> list[tuple[Formula, Formula]]:
        """For each of the players: when it is among them, and when it is better or worse off."""
        found = []
        for case, group in options_of(players):
            for there, member in [(TRUE, group)] if type(group) is int else self.entries(group):
                for which, player in options_of(member):
                    found.append(
                        (self.logic.all([case, there, which]), self._outcome_for(move, player, better))
                    )
        return found

    def _outcome_for(self, move: Deviation, player: int, better: Operator) -> Formula:
        def compare() -> Formula:
            before, after = self.explore(lambda: before_and_after(move, player))
            return self.relation(better, after, before)

        if not caches_of(self.game).local or player not in self.game.players:
            return int(self._of_move(move, (player, better), compare))
        # Many moves take a player from the same coalition to the same other one.
        if (key := (player, better, *homes(move, player))) not in self._between_homes:
            self._between_homes[key] = self.for_all_games(compare)
        return self._between_homes[key]

    @cached_property
    def _lenient(self) -> Game:
        """The game with every coalition allowed that some parameters allow."""

        @cache
        def allows(coalition: Coalition) -> bool:
            return bool(
                self.for_all_games(lambda: self.truth(self.call(self.game.allows, coalition))) != FALSE
            )

        lenient = object.__new__(type(self.game))
        vars(lenient).update(
            self.game.__getstate__() | {name: vars(self.game)[name] for name in _FIXED_IN_A_GAME}
        )
        without_promises(lenient)
        allowed_in(lenient).by_partition = False
        if allowed_in(lenient).free:  # those who are left in a forbidden coalition do not count
            allowed_in(lenient).most_coalitions = allowed_in(lenient).labels or lenient.player_count
        vars(lenient)["allows"] = allows
        return lenient

    def moves(self, helper: Operator, partition: Partition, options: dict[str, Traced]) -> Guarded:
        """What a helper yields, each move with its condition."""
        if (key := (helper, partition, repr(options))) not in self._moves:
            gaining, willing = options.pop("gaining", False), options.pop("willing", False)
            found = []
            for each in helper(self._lenient, partition, **options):
                move = trusted(self.game, partition, each.movers, each.formed)
                needs = [self.feasible(move)]
                needs += [gains for _, gains in self.outcomes_for(move, move.movers, gt)] if gaining else []
                needs += [-loses for _, loses in self.outcomes_for(move, move.movers, lt)] if willing else []
                found.append((self.logic.all(needs), move))
            self._moves[key] = [entry for entry in found if entry[0] != FALSE]
        self._asked[key] += 1
        return self._moves[key]

    def admissible(self, concept: Concept, partition: Partition) -> Formula:
        """When the partition is allowed and meets the concept's requirement."""
        if (allowed := self.allowed(partition)) == FALSE or concept.requires is None:
            return allowed

        def passing() -> Formula:
            answers = options_of(self.call(concept.requires, self.game, partition))
            return self.logic.any(
                [self.logic.all([guard, self._passes(answer)]) for guard, answer in answers]
            )

        return self.logic.all([allowed, self.where(allowed, passing)])

    def _passes(self, answer: object) -> Formula:
        """A requirement may say that it is met, or complain in a sentence."""
        return TRUE if answer is None else self.truth(answer) * (-1 if isinstance(answer, str | Text) else 1)

    def faults(self, concept: Concept, partition: Partition, given: Formula, *, every: bool) -> Guarded:
        """What the definition yields where `given` holds. Unless `every`, a path ends at its first fault."""
        found: list[tuple[Formula, Traced]] = []
        facts = self.logic.parts(given)

        def keep(fault: object) -> None:
            found.append((self.logic.all(self.facts - facts), fault))
            if not every:
                self.dropped.append(found[-1][0])
                raise PathEnds

        def receive(fault: object) -> None:
            if type(fault) is Cases:
                self.branch(fault.options, receive)
            elif isinstance(fault, Deviation):
                self.when(self.feasible(fault), lambda: keep(fault), lambda: None)
            elif isinstance(fault, str | Text):
                keep(fault)
            else:
                self.refuse("it yields something that is no deviation")

        def follow() -> None:
            outer, self.producing = self.producing, None
            try:
                self.for_each_yield(concept.function, (self.game, partition, *concept.arguments), receive)
            finally:
                self.producing = outer

        self.where(given, follow)
        return found

    def _first_move(self, concept: Concept, partition: Partition) -> Traced:
        """None where the first fault is a sentence, or there is none."""
        options, nothing_yet = [], self.admissible(concept, partition)
        for guard, fault in self.faults(concept, partition, nothing_yet, every=False):
            if isinstance(fault, Deviation):
                options.append((self.logic.all([nothing_yet, guard]), fault))
            nothing_yet = self.logic.all([nothing_yet, -guard])
        return self.merged([*options, (-self.logic.any([guard for guard, _ in options]), None)])

    def stable(self, concept: Concept, partition: Partition) -> Formula:
        """When the partition is allowed, meets the concept's requirement and offers no deviation."""
        fit = self.admissible(concept, partition)
        return self.logic.all(
            [fit, *(-guard for guard, _ in self.faults(concept, partition, fit, every=False))]
        )
