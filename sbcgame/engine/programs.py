"""A concept's test as code for the machine: a program for each shape of fragment, made on demand.

Making a program has a budget, counted in the clock's steps. Beyond a fixed allowance for the start, no more
is spent on programs than the definition's verdicts have cost, or would have cost without the programs. So a
concept that is dear to trace at most doubles the time of its searches. Until a shape has its program, the
definition answers.
"""

import random
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from threading import RLock

import numpy as np

from sbcgame import clock
from sbcgame.analysis.exhaustive.fragments import is_local
from sbcgame.analysis.question import Question
from sbcgame.analysis.recorded_game import numbers_in
from sbcgame.engine import layout as at
from sbcgame.engine.assembler import Assembler, NoInstruction
from sbcgame.engine.formulas import Sizes, TooManyMoves
from sbcgame.engine.tables import has_whole_payoffs
from sbcgame.engine.translator import ConceptTranslator, refusal_of
from sbcgame.errors import NotProvable
from sbcgame.extension.users_code.snapshot import CodeSnapshot
from sbcgame.families.symbolic import SWEEP_INSTEAD
from sbcgame.games.caches import allowed_in
from sbcgame.games.game import Game
from sbcgame.symbolic.tracing.rounding import ADVICE

# About a second, which is twice what the first programs of a usual concept take.
_STEPS_FOR_THE_START = 110_000
# The cheapest verdicts of a definition cost this much. More would overrate them, and so overspend.
_STEPS_FOR_A_VERDICT = 3
# For each verdict of a program, a plain search would at least have looked one up.
_PROGRAM_VERDICTS_IN_A_STEP = 16
# A plain search first judges every coalition by itself, up to so many.
_MOST_COALITIONS_JUDGED = 2**17
# Enough to tell a model that forbids most coalitions from one that forbids few.
_COALITIONS_SAMPLED = 64
# A shape gets this much at its first try, and more only as its own lack costs more. So one shape that is dear
# to trace cannot use up what the cheap ones need.
_STEPS_FOR_A_FIRST_TRY = 25_000
# A shape that is seldom met is not worth a program, and one of many moves must be met more often.
_VERDICTS_FOR_A_PROGRAM = 64
_VERDICTS_FOR_A_MOVE = 8
_MOVES_AT_ONCE = 200
# Limits on memory: the words of one concept's code, and the concepts whose code is kept.
_MOST_WORDS = 2**22
_MOST_CONCEPTS = 64

_making = RLock()


@cache
def _rows(players: int) -> tuple[list[Sizes], list[int]]:
    """The shapes, and the code that has a row for each and no program yet."""
    shapes: list[Sizes] = [()]
    code = [0] * at.FIRST_ROW
    for shape in shapes:  # the list grows
        row = len(code)
        code += [0] * at.ROW
        largest = min([players - sum(shape), *shape])
        for size in range(1, largest + 1):
            code[row + at.GROWN + size] = at.FIRST_ROW + len(shapes) * at.ROW
            shapes.append((*shape, size))
    return shapes, code


def _allowed_coalitions(game: Game) -> int:
    """About how many there are, from a fixed sample. A model may define `allows` and yet forbid nothing."""
    sets: int = 2**game.player_count
    if allowed_in(game).everything:
        return sets
    rng = random.Random(0)
    allowed = 0
    for _ in range(_COALITIONS_SAMPLED):
        mask = rng.randrange(1, sets)
        if game.allows(tuple(player for player in game.players if mask >> player & 1)):
            allowed += 1
    return sets * allowed // _COALITIONS_SAMPLED


class _Account:
    """The steps that may still be spent on the programs of one concept, for games like the question's."""

    def __init__(self, question: Question) -> None:
        self._history = question.history
        self._balance = _STEPS_FOR_THE_START
        judged = min(_allowed_coalitions(question.game), _MOST_COALITIONS_JUDGED)
        self._balance += _STEPS_FOR_A_VERDICT * judged

    def earn(self, steps: int) -> None:
        self._balance += steps

    def balance(self) -> int:
        self.earn(_STEPS_FOR_A_VERDICT * self._history.take_verdicts())
        return self._balance

    @contextmanager
    def spending(self, steps: int) -> Iterator[clock.Turn]:
        """Run the block for at most so many steps, and charge what it took, however it ends."""
        turn = clock.Turn(steps)
        try:
            with turn:
                yield turn
        finally:
            self._balance -= turn.spent


class Programs:
    """The code of one concept, for all games of one model, size and form.

    Without a translator there is nothing to make: there is no concept, or it has been refused.
    """

    def __init__(
        self,
        players: int,
        translator: ConceptTranslator | None = None,
        watch: CodeSnapshot | None = None,
        account: _Account | None = None,
    ) -> None:
        """At first there is no program. `watch` has the user's code as it was, and `account` the budget."""
        self.up_to_date = (watch or CodeSnapshot()).unchanged
        """Tells whether the user's code still does what it did when it was traced."""
        self.by_groups = translator is not None and translator.by_groups
        self.refusal: str | None = None
        """Why the concept cannot be compiled, with the user's line if there is one. Then no program runs."""
        self._players = players
        self._translator = translator
        self._account = account
        self._shapes, rows = _rows(players)
        self.code = np.array(rows, np.int64)
        # By a program's entry in its row: how often it was missed, and what the next try waits for.
        self._misses: Counter[int] = Counter()
        self._misses_awaited: Counter[int] = Counter()
        self._steps_awaited: Counter[int] = Counter()
        self._credited_runs = 0

    @property
    def needs_whole_numbers(self) -> bool:
        """Whether some program leaves all fractions to the definition."""
        return self._translator is not None and self._translator.needs_whole_numbers

    def refuse(self, why: str) -> None:
        """Drop all programs: once some shape has failed its checks, none is trusted."""
        with _making:
            self.refusal = why
            self.code = np.array(_rows(self._players)[1], np.int64)

    def supply(self, game: Game, entry: int) -> bool:
        """Make the program that the machine lacks at `entry`, if it is due. Says whether it is there."""
        self._misses[entry] += 1
        misses = self._misses[entry]
        row, stage = divmod(entry - at.FIRST_ROW, at.ROW)
        if misses < self._misses_awaited[entry] or (stage == at.STABLE and misses < _VERDICTS_FOR_A_PROGRAM):
            return False
        self._misses_awaited[entry] = 2 * misses
        if self._account is None or self.refusal is not None or not self.up_to_date():
            return False
        steps = min(self._balance(self._account), _STEPS_FOR_A_FIRST_TRY + misses * _STEPS_FOR_A_VERDICT)
        if steps < max(_STEPS_FOR_A_FIRST_TRY, self._steps_awaited[entry]):
            return False
        most_moves = misses // _VERDICTS_FOR_A_MOVE + 2 * at.MOST_PLAYERS
        try:
            with self._account.spending(steps):
                self.make(game, stage, self._shapes[row], most_moves)
                return True
            self._steps_awaited[entry] = 2 * steps  # so all tries that fail cost less than twice the last
        except NotProvable as error:
            self.refuse(_reason(error))
        except TooManyMoves:
            pass
        return False

    def _balance(self, account: _Account) -> int:
        """The account's, after it has earned what the programs have saved."""
        saved = (self.code.item(at.CLOCK) - self._credited_runs) // _PROGRAM_VERDICTS_IN_A_STEP
        self._credited_runs += saved * _PROGRAM_VERDICTS_IN_A_STEP
        account.earn(saved)
        return account.balance()

    def make(self, game: Game, stage: int, sizes: Sizes, most_moves: int) -> None:
        """Trace, check and assemble one program. Raises `NotProvable` or `TooManyMoves`."""
        translator = self._translator
        assert translator is not None
        with _making:
            if len(self.code) > _MOST_WORDS:
                raise TooManyMoves("its programs take too much memory")
            test = translator.test(game, stage, sizes, most_moves)
            try:
                assembled = Assembler(game, test, len(self.code))
            except RecursionError:
                raise translator.refusal("its formula nests too deeply") from None
            except NoInstruction as error:
                raise translator.refusal(str(error)) from None
            # A new array: another thread may be about to run the old one on tables without new columns.
            code = np.concatenate([self.code, np.array(assembled.code, np.int64)])
            code[at.FIRST_ROW + self._shapes.index(sizes) * at.ROW + stage] = assembled.entry
            code[at.CLOCK] = self.code[at.CLOCK]  # that thread may have run gates while they were copied
            self.code = code


def _refused(game: Game, why: str, watch: CodeSnapshot | None = None) -> Programs:
    programs = Programs(game.player_count, watch=watch)
    programs.refuse(why)
    return programs


def _reason(error: NotProvable) -> str:
    """The tracer's sentence, which was worded for a proof, as the engine's."""
    return str(error).removesuffix(f"; {SWEEP_INSTEAD}").replace("followed for a proof", "compiled")


class _Compilation:
    """The attempts to compile one concept for the games of one model, size and form."""

    def __init__(self, question: Question) -> None:
        self._account = _Account(question)
        self._steps_awaited: int | None = None
        self.programs = self._attempt(question)

    def try_again_if_affordable(self, question: Question) -> None:
        """After an attempt that ran out of its budget, the next needs twice as much."""
        if self._steps_awaited is not None and self._account.balance() >= self._steps_awaited:
            self.programs = self._attempt(question)

    def _attempt(self, question: Question) -> Programs:
        """The first programs, or a refusal."""
        game = question.game
        concept = question.concept
        watch = CodeSnapshot(type(game), concept, game.payoff_rule, game.welfare_function)
        steps = self._account.balance()
        programs = None
        try:
            with self._account.spending(steps):
                programs = _first_programs(question, watch, self._account)
        except NotProvable as error:
            programs = _refused(game, _reason(error), watch)
        except TooManyMoves as error:
            programs = _refused(game, str(refusal_of(concept, str(error))), watch)
        self._steps_awaited = None
        if not watch.unchanged():
            # This refusal has no snapshot, and so stays: such code would be traced again for every game.
            why = "it changes a global, a list or a closure as it runs, or it reaches too many of them"
            if programs is not None and programs.refusal is not None:
                return _refused(game, programs.refusal)
            return _refused(game, str(refusal_of(concept, why)))
        if programs is None:
            self._steps_awaited = 2 * steps
            why = (
                "to trace and check it takes longer than the definition's verdicts have so far, which is the "
                "engine's budget; it helps to sort less, and to keep the function in a file"
            )
            return _refused(game, str(refusal_of(concept, why)), watch)
        return programs


_compiled: dict[tuple[object, ...], _Compilation] = {}


def programs_for(question: Question, outdated: Callable[[], object]) -> Programs:
    """The concept's programs for all games like this one. If there can be none, their `refusal` says why.

    A refusal for want of budget is not final: a later call tries again, once the definition has cost enough.
    `outdated` is called if the user's code has changed, so that it has to be compiled again.
    """
    game = question.game
    parts = question.concept, game.payoff_rule, game.welfare_function
    form = tuple(numbers_in(getattr(game, field.name))[0] for field in game.declared())
    key = type(game), *parts, game.player_count, game._sbcgame_constraints, form, game.names is None
    compilation = _compiled.get(key)
    if compilation is not None and compilation.programs.up_to_date():
        compilation.try_again_if_affordable(question)
    else:
        if compilation is not None:
            outdated()
        if len(_compiled) >= _MOST_CONCEPTS:
            _compiled.clear()
        compilation = _compiled[key] = _Compilation(question)
    programs = compilation.programs
    if programs.refusal is None and programs.needs_whole_numbers and not has_whole_payoffs(game):
        why = f"it compares floats, which may round wrongly unless payoffs are small and whole ({ADVICE})"
        return _refused(game, str(refusal_of(question.concept, why)))
    return programs


def why_not_compiled(question: Question) -> str | None:
    """Why the engine cannot take the concept in games like this one, or None if it can.

    It traces the concept, unless that has been done. `when_to_compile` must have found neither unfit.
    """
    return programs_for(question, lambda: None).refusal


def _first_programs(question: Question, watch: CodeSnapshot, account: _Account) -> Programs:
    """Those for up to three players, where the second translation goes through every path and must agree."""
    game = question.game
    count = game.player_count
    local = is_local(question)
    translator = ConceptTranslator(game, question.concept, local)
    programs = Programs(count, translator, watch, account)
    if programs.by_groups:
        for size in range(1, min(3, count) + 1):
            programs.make(game, at.NO_BREAKAWAY, (size,), 1)
        return programs
    small_shapes = [sizes for sizes in _rows(3)[0] if 0 < sum(sizes) <= count]
    for sizes in small_shapes:
        if local:
            programs.make(game, at.STABLE, sizes, _MOVES_AT_ONCE)
        elif sum(sizes) == min(3, count):  # only whole partitions are tested, so this is just for the check
            translator.test(game, at.STABLE, sizes, _MOVES_AT_ONCE)
    # Where all players are tested at once, one such shape shows whether that can be afforded.
    if count > 3 and not (local and question.concept.locality == "pairs"):
        programs.make(game, at.STABLE, (count - count // 2, count // 2), _MOVES_AT_ONCE)
    return programs
