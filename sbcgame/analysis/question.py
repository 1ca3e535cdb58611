"""A game with a concept: the one place where definitions and shortcuts are called."""

import time
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Literal, TypeAlias, TypeVar, overload

import attrs

from sbcgame import clock
from sbcgame.analysis.history import History, history_of
from sbcgame.analysis.move_by_move import move_by_move
from sbcgame.analysis.remainder import remainder_decided
from sbcgame.errors import InputError, PluginError, excerpt
from sbcgame.exact import Number, Value
from sbcgame.explaining import explain, is_explaining
from sbcgame.extension.registry import shortcuts_apply
from sbcgame.games.caches import allowed_in, caches_of, is_stand_in
from sbcgame.games.constraints import FIELD, NO_CONSTRAINTS
from sbcgame.games.game import Game
from sbcgame.games.guard import guarded
from sbcgame.games.symmetry import Symmetry, symmetry_of
from sbcgame.moves.deviation import Deviation
from sbcgame.moves.kinds import breakaways, joint_moves, migrations
from sbcgame.moves.symmetric_moves import SymmetricMoves, has_few_kinds
from sbcgame.parameters import Parameters
from sbcgame.partition import Partition, PartitionLike
from sbcgame.parts import Concept, Task
from sbcgame.registry import current_registry
from sbcgame.results.answers import Verdict
from sbcgame.symbolic.recording.constructors import is_recording

Offers: TypeAlias = Iterable[tuple[PartitionLike | None, Value | None]]
"""Ever better partitions, each with a bound on the welfare."""

# Up to here a `check` within a definition reports the move that its own definition yields first.
FIRST_MOVE_PLAYERS = 16
_FAULTS = (Deviation, str)
# With fewer players it costs more to find the symmetric moves than to try them.
_PLAYERS_TO_SKIP_MOVES = 11

F = TypeVar("F", bound=Callable[..., object])
SEARCHES: set[Callable[..., object]] = set()
"""The public functions that search a whole game. A proof refuses a definition that calls one."""


def searches_the_game(function: F) -> F:
    """Enter a function in `SEARCHES`."""
    SEARCHES.add(function)
    return function


def require_game(game: object) -> None:
    if not isinstance(game, Game):
        raise InputError(f"expected a game from sbcgame.new_game or sbcgame.load, not {excerpt(game)}")


def from_shortcut(game: Game, offered: PartitionLike, task: str) -> Partition:
    """A shortcut's partition, which the model must allow."""
    partition = game.partition(offered)
    if why := game.forbidden(partition):
        raise PluginError(f"a shortcut for {task} gave a partition that is ruled out: {why}")
    return partition


def unconstrained(game: Game) -> Game:
    """The game without the constraints that its user has put on it."""
    none: Parameters = {FIELD: NO_CONSTRAINTS}
    return attrs.evolve(game, **none) if game._sbcgame_constraints.given else game


def applies(concept: Concept, game: Game) -> bool:
    return concept.fits(type(game)) and not game.objection(concept)


def _next_fault(faults: Iterator[Deviation | str]) -> Deviation | str | None:
    """The mark is set for this step alone, as the caller's own code runs between two faults."""
    token = clock.running_definition.set(faults)
    try:
        return next(faults, None)
    finally:
        clock.running_definition.reset(token)


@attrs.define
class Question:
    """A game and a concept. A *fault* of a partition is a deviation from it, or a sentence against it."""

    game: Game
    concept: Concept
    shortcuts: bool

    @classmethod
    def about(cls, game: Game, concept: Concept | str, shortcuts: bool) -> "Question":
        require_game(game)
        found = current_registry().get("concept", concept)
        game.require(found)
        return cls(game, found, shortcuts)

    @overload
    def by_shortcut(self, task: Literal["check"], partition: Partition, /) -> Deviation | str | None: ...
    @overload
    def by_shortcut(self, task: Literal["solve"], start: Partition | None, /) -> PartitionLike: ...
    @overload
    def by_shortcut(self, task: Literal["equilibria"], /) -> Iterable[PartitionLike]: ...
    @overload
    def by_shortcut(self, task: Literal["best"], epsilon: Number | None, /) -> Offers: ...
    @overload
    def by_shortcut(self, task: Literal["worst"], /) -> Offers: ...
    def by_shortcut(self, task: Task, /, *arguments: object) -> object:
        """The shortcut's answer or, whatever the task, NotImplemented."""
        fast = self.shortcuts and current_registry().shortcut(task, self.game, self.concept)
        return fast.function(self.game, *arguments) if fast else NotImplemented

    def inadmissible(self, partition: Partition) -> str | None:
        """Why the partition fails the concept's requirement; None if it meets it."""
        requires = self.concept.requires
        answer = requires(self.game, partition) if requires else None
        if isinstance(answer, str):
            return answer or None
        if answer is None or answer:
            return None
        name = getattr(requires, "__name__", "")
        which = name if name.isidentifier() else f"of {self.concept.name}"
        return f"the partition does not meet the requirement {which}"

    def faults(self, partition: Partition) -> Iterator[Deviation | str]:
        """What the definition holds against a feasible partition."""
        faults = self._faults(partition)
        while True:
            fault = _next_fault(faults)
            if fault is None:
                return
            yield fault

    def fault_by_definition(self, partition: Partition) -> Deviation | str | None:
        """The first of the `faults`, at less cost."""
        fault = _next_fault(self._faults(partition, self._symmetry_of_moves))
        history = self.history
        history.verdicts += 1
        if history.verdicts >= history.next_look:
            history.look_at(self.game, self.concept, partition)
        return fault

    def fault_by_moves(self, partition: Partition) -> Deviation | str | None:
        """The first fault that the definition yields, whether or not the partition meets the requirement."""
        return _next_fault(self._faults(partition, self._symmetry_of_moves, with_requirement=False))

    @cached_property
    def _symmetry_of_moves(self) -> Symmetry | None:
        """The interchangeable players, if it is right and quicker to skip the moves that they repeat."""
        game = self.game
        if game.player_count < _PLAYERS_TO_SKIP_MOVES or not (self.shortcuts and self.concept.anonymous):
            return None
        if not shortcuts_apply() or is_stand_in(game) or is_recording():
            return None
        if not caches_of(game).local or allowed_in(game).labels:
            return None
        judging = move_by_move(game, self.concept)
        if judging is None or not judging.judges_copies_alike:
            return None
        if judging.helper not in (breakaways, migrations, joint_moves):
            return None
        symmetry = symmetry_of(game, self.concept)
        if not has_few_kinds(symmetry):
            return None
        return symmetry

    @cached_property
    def history(self) -> History:
        return history_of(self.game, self.concept, self.shortcuts)

    def _faults(
        self, partition: Partition, symmetry: Symmetry | None = None, with_requirement: bool = True
    ) -> Iterator[Deviation | str]:
        """Run the requirement and the definition. Raises `PluginError` if that yields anything but faults.

        With a `symmetry` the definition skips symmetric moves, and only the first fault is given.
        """
        why = self.inadmissible(partition) if with_requirement else None
        if why:
            yield why
            return
        if symmetry is not None:
            with SymmetricMoves(self.game, partition, symmetry).open():
                first = next(self._faults(partition, with_requirement=False), None)
            if first is not None:
                yield first
            return
        name = self.concept.name
        found = self.concept.function(self.game, partition, *self.concept.arguments)
        if not hasattr(found, "__iter__") or isinstance(found, str):
            raise PluginError(f"the concept {name} must yield deviations, not return {excerpt(found)}")
        faults = iter(found)
        while True:
            try:
                fault = next(faults)
            except StopIteration as stop:
                if stop.value is None:
                    return
                raise PluginError(
                    f"the concept {name} returned {excerpt(stop.value)}; it must yield it"
                ) from None
            if not isinstance(fault, _FAULTS):
                raise PluginError(f"the concept {name} yielded {excerpt(fault)}, not a deviation")
            if isinstance(fault, str) or fault.feasible:
                yield fault

    def holds_by_definition(self, partition: Partition) -> bool:
        """Whether a partition, or under a locality a fragment, is stable."""
        try:
            return self.fault_by_definition(partition) is None
        except KeyError as error:
            absent = [player for player in self.game.players if player not in partition.players]
            if not any(error.args == (player,) for player in absent):
                raise
            raise PluginError(
                f"the concept {self.concept.name} declares a locality, so it is shown only some coalitions, "
                f"but it asks about player {error.args[0]}; loop over partition.players, not game.players"
            ) from error

    def first_fault(self, partition: Partition) -> Deviation | str | None:
        """From a plugin's shortcut if one answers, and else from the definition. None if it is stable."""
        fault = self.by_shortcut("check", partition)
        if fault is NotImplemented or (isinstance(fault, Deviation) and not fault.feasible):
            return self.fault_by_definition(partition)
        if fault is not None and not isinstance(fault, _FAULTS):
            raise PluginError(
                f"a check shortcut returns None, a deviation or a sentence, not {excerpt(fault)}"
            )
        return fault


def _has_check_shortcut(question: Question) -> bool:
    return question.shortcuts and bool(current_registry().shortcut("check", question.game, question.concept))


def _may_differ_from_a_proof(question: Question) -> bool:
    """A definition that reads a verdict's deviation must get the same one with shortcuts as without."""
    if clock.running_definition.get() is None or question.game.player_count > FIRST_MOVE_PLAYERS:
        return False
    return _has_check_shortcut(question)


def _explain_check(question: Question, fault: Deviation | str | None) -> None:
    title = f"check {question.concept.name}"
    verdict = "stable" if fault is None else "not stable"
    if _has_check_shortcut(question):
        explain(title, "shortcut, or where it declines the definition", f"ran, and gave: {verdict}")
    else:
        explain(title, "shortcut", "does not apply: there is none, or shortcuts=False")
        explain(title, "definition", f"ran, and gave: {verdict}")


@guarded
def check(
    game: Game,
    partition: PartitionLike,
    concept: Concept | str,
    *,
    time_limit: float | None = None,
    shortcuts: bool = True,
) -> Verdict:
    """Whether the partition is stable, with the reason and the deviation if it is not.

    partition: lists of players or of their names, or text such as "0,2|1,3".
    concept: a name or an object.
    time_limit: seconds, after which it raises `OutOfTime`.
    shortcuts: False answers from the definitions alone.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[2, 2, 1, 1], volume=3)
    >>> sbcgame.check(game, [[0, 2], [1, 3]], "ne")
    <Verdict: stable under ne>
    >>> sbcgame.check(game, "0,1|2,3", "ne").deviation.movers
    (2,)
    """
    question = Question.about(game, concept, shortcuts)
    given = game.partition(partition)
    began = time.monotonic()
    deadline = clock.deadline_in(time_limit)
    with clock.until(deadline):
        fault = game.forbidden(given) or question.first_fault(given)
        if isinstance(fault, Deviation) and _may_differ_from_a_proof(question):
            fault = question.fault_by_definition(given)
    if is_explaining() and clock.running_definition.get() is None:
        _explain_check(question, fault)
    deviation = fault if isinstance(fault, Deviation) else None

    def is_stable(other: Game) -> bool:
        return Question(other, question.concept, shortcuts).first_fault(given) is None

    matters = allowed_in(game).remainder_matters and not game.forbidden(given)
    with clock.until(deadline):
        decided = matters and remainder_decided(game, fault, is_stable, time.monotonic() - began)
    reason = None if fault is None else str(fault)
    return Verdict(game, question.concept.name, given, reason, deviation, remainder_decided=decided)
