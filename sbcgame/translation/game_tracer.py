"""The tracer for a game: when a move is feasible, who gains by it, and when a partition is stable.

The game's parameters are unknowns, while players, partitions and moves stay plain objects. So each answer is
a formula in the unknowns, which is true in just the games where the answer is yes. A formula is an integer,
and its negative is its negation.
"""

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
    """Each partition of `count` players, once for each way to give its coalitions different `labels`."""
    for found in partitions_of([(p,) for p in range(count)]):
        if labels:
            for labelling in permutations(range(labels), len(found)):
                yield Partition(map(Labelled, found, labelling))
        else:
            yield Partition.from_sorted(sorted(found))


def partitions_in(game: Game) -> Iterator[Partition]:
    """Each partition of the game's players, with labels if it has any, whether it is allowed or not."""
    return every_partition(game.player_count, allowed_in(game).labels)


def _call_unwrapped(wrapper: FunctionType, tracer: Tracer, /, *given: Traced, **named: Traced) -> Traced:
    """Trace the function inside one of our caches or guards, which change no result."""
    call = partial(tracer.call, without_wrapper(wrapper), *given, **named)
    if is_caching(wrapper):
        return tracer.frozen(tracer.apart(call))  # a cached result is shared, so nobody may change it
    return call()


def _refuse_search(name: str, tracer: Tracer, /, *arguments: object, **named: object) -> NoReturn:
    tracer.refuse(f"it calls the search {name}; loop over sbcgame.partitions(game) instead")


class FirstMove(Opaque):
    """The deviation of a verdict, which is worked out only if the code reads it."""

    __slots__ = ("about",)
    about: tuple[Concept, Partition]


class GameTracer(Tracer):
    """Turns the concepts, payoffs and constraints of one symbolic game into formulas. Call `adopt` first."""

    game: Game
    constant_sequences = (Partition,)
    compared_by_value = Tracer.compared_by_value | {Partition, Labelled}
    optional_attributes = CONSTRAINTS

    def adopt(self, game: Game, players: int, replacements: dict[int, Replacement]) -> None:
        """Take over a game whose parameters contain unknowns.

        The model's methods are wrapped on the instance, so that they are traced even where the core calls
        them. The number of players, the agents and the externalities must be the same in all games.
        """
        self.game = self.subject = game
        self.replacements = replacements
        self._between_homes: dict[object, Formula] = {}
        self._feasible: dict[object, Formula] = {}
        self.forget_moves()
        vars(game)["player_count"] = players
        for name, member in inspect.getmembers_static(type(game), inspect.isfunction):
            of_the_model = member is not inspect.getattr_static(Game, name, None) and not name.startswith(
                "__"
            )
            if of_the_model or name in ("coalition_values", "welfare_value", "pay"):
                vars(game)[name] = Followed(self, MethodType(member, game))
        for name in _FIXED_IN_A_GAME:
            found = self.frozen(self.attribute(game, name))
            if type(found) is Cases:
                self.refuse(f"its {name} depends on the game")
            vars(game)[name] = found
        allows_of_the_model = game.allows
        without_promises(game)
        if game.allows != allows_of_the_model:  # the constraints have been put around it
            vars(game)["allows"] = Followed(self, game.allows)

    def replacement_for(self, function: object) -> Replacement | None:
        """As in `Tracer`, but searches are refused, and our caches and guards are looked through."""
        if type(function) is FunctionType and function in SEARCHES:
            return partial(_refuse_search, function.__name__)
        replacement = super().replacement_for(function)
        if replacement is not None:
            return replacement
        if type(function) is FunctionType and without_wrapper(function) is not function:
            return partial(_call_unwrapped, function)
        return None

    def forget_moves(self) -> None:
        """Empty the caches of the helpers' moves, and of the formulas about single moves."""
        self._moves: dict[object, Guarded] = {}
        self._per_move: dict[tuple[int, object], tuple[Deviation, Traced]] = {}

    def start_afresh(self) -> None:
        super().start_afresh()
        self._helper_calls: Counter[object] = Counter()

    def has_no_identity(self, thing: object) -> bool:
        """Whether `is` might say something else of the thing here than in Python.

        In Python a helper that is called again makes new moves, whereas the tracer hands out the same ones.
        """
        if type(thing) is Deviation and any(times > 1 for times in self._helper_calls.values()):
            return True
        return super().has_no_identity(thing)

    def attribute(self, owner: Traced, name: str) -> Traced:
        """The value of `owner.name` in traced code, with special cases for moves, verdicts and parts."""
        if type(owner) is Deviation:
            if name in _PLACES_OF_A_MOVE:
                return getattr(owner, name)
            if name == "feasible":
                return self.either(self.feasible(owner))
        elif type(owner) is Verdict:
            if name in ("remainder_decided", "note"):
                self.refuse("it asks whether the remainder decided a verdict")
            if name == "deviation":
                move: object = owner.deviation
                if type(move) is FirstMove:
                    return self._deviation_of_verdict(move)
        elif isinstance(owner, Part):
            return getattr(owner, name)
        return super().attribute(owner, name)

    def _deviation_of_verdict(self, placeholder: FirstMove) -> Traced:
        """Work out the move that `check` would report. In large games that is open, and so refused."""
        if self.game.player_count > FIRST_MOVE_PLAYERS:
            self.refuse(f"it reads a verdict's deviation, which is open beyond {FIRST_MOVE_PLAYERS} players")
        return self.remembered(placeholder.about, partial(self._first_move, *placeholder.about))

    def where(self, given: Formula, compute: Callable[[], Traced]) -> Traced:
        """What `compute` gives in all the games in which `given` holds, or FALSE if there are none.

        The path that is being traced has no bearing on it. If `compute` can raise an error, that is refused.
        """
        if given == FALSE:
            return FALSE

        def compute_under_the_condition() -> Traced:
            self.facts = self.logic.parts(given)
            earlier_exits = len(self.exits)
            found = FALSE
            with suppress(PathEnds):
                found = compute()
            self.refuse_errors(earlier_exits)
            return found

        return self.apart(compute_under_the_condition, anywhere=True)

    def for_all_games(self, compute: Callable[[], Traced]) -> Traced:
        """What `compute` gives in all games, whatever path is being traced. So the result may be cached."""
        return self.where(TRUE, compute)

    def _cached_for_move(self, move: Deviation, key: object, compute: Callable[[], Traced]) -> Traced:
        """Compute once for each move and key. The cache keeps the move alive, so its `id` stays unique."""
        if (id(move), key) not in self._per_move:
            self._per_move[id(move), key] = move, self.for_all_games(compute)
        return self._per_move[id(move), key][1]

    def feasible(self, move: Deviation) -> Formula:
        """When the model and the constraints allow the move."""
        if not caches_of(self.game).constrained:
            return TRUE

        def follow() -> Formula:
            return self.truth(super(GameTracer, self).attribute(move, "feasible"))

        allowed = allowed_in(self.game)
        if not allowed.separable:
            return int(self._cached_for_move(move, "feasible", follow))
        # Moves from many partitions change the same coalitions. With a free remainder only the new ones
        # count.
        key = (move.formed, allowed.free or move.changed)
        if key not in self._feasible:
            self._feasible[key] = self.for_all_games(follow)
        return self._feasible[key]

    def allowed(self, partition: Partition) -> Formula:
        """When the game does not forbid the partition."""
        return -int(self.for_all_games(lambda: self.truth(self.call(self.game.forbidden, partition))))

    def outcomes_for(
        self, move: Deviation, players: Traced, better: Operator
    ) -> list[tuple[Formula, Formula]]:
        """Two formulas for each player who may be in `players`, which is one player or a group.

        The first says when the player is in it, and the second when `better(payoff after, payoff before)`.
        """
        found = []
        for case, group in options_of(players):
            entries = [(TRUE, group)] if type(group) is int else self.entries(group)
            for is_present, member in entries:
                for is_this_player, player in options_of(member):
                    is_listed = self.logic.all([case, is_present, is_this_player])
                    found.append((is_listed, self._outcome_for(move, player, better)))
        return found

    def _outcome_for(self, move: Deviation, player: int, better: Operator) -> Formula:
        """When `better(payoff after, payoff before)` is true of this player in this move."""

        def compare() -> Formula:
            before, after = self.explore(lambda: before_and_after(move, player))
            return self.relation(better, after, before)

        if not caches_of(self.game).local or player not in self.game.players:
            return int(self._cached_for_move(move, (player, better), compare))
        # Many moves take a player from the same coalition to the same other one.
        key = (player, better, *homes(move, player))
        if key not in self._between_homes:
            self._between_homes[key] = self.for_all_games(compare)
        return self._between_homes[key]

    @cached_property
    def _lenient(self) -> Game:
        """A copy of the game that allows each coalition which some values of the unknowns allow.

        A helper that runs on it in plain Python lists every move of every game, and perhaps more.
        """

        @cache
        def allows(coalition: Coalition) -> bool:
            when = self.for_all_games(lambda: self.truth(self.call(self.game.allows, coalition)))
            return bool(when != FALSE)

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
        """What a helper such as `breakaways` yields with these options, each move with its condition."""
        key = (helper, partition, repr(options))
        if key not in self._moves:
            # These two options depend on the payoffs, so they become conditions, and the helper never sees
            # them.
            gaining = options.pop("gaining", False)
            willing = options.pop("willing", False)
            found = []
            for candidate in helper(self._lenient, partition, **options):
                move = trusted(self.game, partition, candidate.movers, candidate.formed)
                needs = [self.feasible(move)]
                if gaining:
                    needs += [gains for _, gains in self.outcomes_for(move, move.movers, gt)]
                if willing:
                    needs += [-loses for _, loses in self.outcomes_for(move, move.movers, lt)]
                condition = self.logic.all(needs)
                if condition != FALSE:
                    found.append((condition, move))
            self._moves[key] = found
        self._helper_calls[key] += 1
        return self._moves[key]

    def admissible(self, concept: Concept, partition: Partition) -> Formula:
        """When the partition is allowed and meets the concept's requirement."""
        allowed = self.allowed(partition)
        if allowed == FALSE or concept.requires is None:
            return allowed

        def passing() -> Formula:
            answers = options_of(self.call(concept.requires, self.game, partition))
            return self.logic.any(
                [self.logic.all([guard, self._passes(answer)]) for guard, answer in answers]
            )

        return self.logic.all([allowed, self.where(allowed, passing)])

    def _passes(self, answer: object) -> Formula:
        """When a requirement's answer means that it is met: None, a true value, or an empty complaint."""
        if answer is None:
            return TRUE
        if isinstance(answer, str | Text):
            return -self.truth(answer)
        return self.truth(answer)

    def faults(self, concept: Concept, partition: Partition, given: Formula, *, every: bool) -> Guarded:
        """What the concept's definition yields in the games where `given` holds, each with its condition.

        A fault is a feasible deviation, or a sentence that complains. Unless `every`, a path through the code
        ends at its first fault, which is enough to decide stability.
        """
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
            outer = self.producing
            self.producing = None
            try:
                self.for_each_yield(concept.function, (self.game, partition, *concept.arguments), receive)
            finally:
                self.producing = outer

        self.where(given, follow)
        return found

    def _first_move(self, concept: Concept, partition: Partition) -> Traced:
        """The first deviation that the concept yields, by cases. None where it yields a sentence first, or
        nothing.
        """
        options = []
        nothing_yet = self.admissible(concept, partition)
        for guard, fault in self.faults(concept, partition, nothing_yet, every=False):
            if isinstance(fault, Deviation):
                options.append((self.logic.all([nothing_yet, guard]), fault))
            nothing_yet = self.logic.all([nothing_yet, -guard])
        has_a_move = self.logic.any([guard for guard, _ in options])
        return self.merged([*options, (-has_a_move, None)])

    def stable(self, concept: Concept, partition: Partition) -> Formula:
        """When the partition is allowed, meets the concept's requirement and offers no deviation."""
        admissible = self.admissible(concept, partition)
        faults = self.faults(concept, partition, admissible, every=False)
        return self.logic.all([admissible, *(-guard for guard, _ in faults)])
