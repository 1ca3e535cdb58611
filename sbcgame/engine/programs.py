"""A concept's test as code for the machine: a program for each shape of fragment, made on demand."""

from collections import Counter
from collections.abc import Callable
from functools import cache
from itertools import chain
from threading import RLock

import numpy as np

from sbcgame.analysis.exhaustive.candidates import is_local
from sbcgame.analysis.question import Question
from sbcgame.engine import layout as at
from sbcgame.engine.code_snapshot import CodeSnapshot
from sbcgame.engine.formulas import Sizes, Test, TooManyMoves
from sbcgame.engine.linear_payoffs import numbers_in
from sbcgame.engine.tables import column_of
from sbcgame.engine.translator import ConceptTranslator
from sbcgame.errors import NotProvable
from sbcgame.families.symbolic import SWEEP_INSTEAD
from sbcgame.games.game import Game
from sbcgame.partition import Coalition
from sbcgame.symbolic.formulas.logic import TRUE, Formula
from sbcgame.symbolic.formulas.polynomials import Polynomial

# To trace a move and check the formula takes about as long as so many verdicts of the definition.
_VERDICTS_FOR_A_PROGRAM, _VERDICTS_FOR_A_MOVE = 64, 8
_MOVES_AT_ONCE, _MOST_CONCEPTS = 200, 64
_making = RLock()


@cache
def _rows(players: int) -> tuple[list[Sizes], list[int]]:
    """The shapes, and the code that has a row for each and no program yet."""
    shapes: list[Sizes] = [()]
    code = [0] * at.FIRST_ROW
    for shape in shapes:  # the list grows
        code += [0] * at.ROW
        for size in range(1, min([players - sum(shape), *shape]) + 1):
            code[len(code) - at.ROW + at.GROWN + size] = at.FIRST_ROW + len(shapes) * at.ROW
            shapes.append((*shape, size))
    return shapes, code


class _Unfit(Exception):
    """The machine has no instruction for some part of a formula."""


class _Assembler:
    """A part that stands in one formula is tested in place. A shared one is a gate, which runs only once."""

    def __init__(self, game: Game, test: Test, start: int) -> None:
        self._game, self._test, self._start = game, test, start
        self.code: list[int] = []
        self._operands: dict[int, int] = {}
        self._gates: dict[Formula, int] = {}
        conjunctions = test.logic.conjunctions
        inner = [each for each in test.logic.beneath([test.formula]) if each in conjunctions]
        uses = Counter(abs(part) for each in inner for part in conjunctions[each])
        for shared in (each for each in inner if uses[each] > 1):
            gate = self._placed(-1, 0, 0)
            yes, no = (self._placed(at.RETURN, 0, 0, gate, value) for value in (1, 0))
            self.code[gate - start + 2] = self._jump(shared, yes, no)
            self._gates[shared] = gate
        self.entry = self._jump(test.formula, at.ACCEPT, at.REJECT)

    def _placed(self, *words: int) -> int:
        self.code += words
        return self._start + len(self.code) - len(words)

    def _jump(self, formula: Formula, yes: int, no: int) -> int:
        logic = self._test.logic
        if formula < 0:
            return self._jump(-formula, no, yes)
        if formula in self._gates:
            return self._placed(at.CALL, yes, no, self._gates[formula])
        if formula in logic.atoms:
            operation, *operands = self._atom(logic.atoms[formula])
            return self._placed(operation, yes, no, *operands)
        for part in () if formula == TRUE else sorted(logic.conjunctions[formula], key=abs, reverse=True):
            yes = self._jump(part, yes, no)
        return yes

    def _atom(self, polynomial: Polynomial) -> tuple[int, ...]:
        terms = sorted(polynomial, key=lambda term: -term[1])
        if [(len(monomial), factor) for monomial, factor in terms] in ([(1, 1)], [(1, 1), (1, -1)]):
            operands = [self._operand(monomial[0]) for monomial, _ in terms]
            return at.GREATER if operands[1:] else at.POSITIVE, *operands
        if any(abs(factor) > at.LARGEST for _, factor in terms):
            raise _Unfit("it has a constant that fits no machine integer")
        words = [(factor, len(monomial), *map(self._operand, monomial)) for monomial, factor in polynomial]
        return at.POLYNOMIAL, self._placed(len(words), *chain(*words))

    def _operand(self, unknown: int) -> int:
        if unknown not in self._operands:
            quantity, coalition, player = self._test.readings[unknown]
            registers = [*self._registers(coalition), at.WHO, at.WHO]
            count, who = len(registers) - 2, at.WHO if player is None else at.WHO + 1 + self._seat(player)
            column = column_of(self._game, quantity) << self._game.player_count
            self._operands[unknown] = self._placed(column, who, count, *registers[: max(2, count)])
        return self._operands[unknown]

    def _registers(self, coalition: Coalition) -> list[int]:
        """Few whose XOR it is."""
        differing, registers = set(coalition), []
        parts = sorted(enumerate(self._test.parts), key=lambda part: part[1] != coalition)
        for number, part in parts:
            if 2 * len(differing.intersection(part)) > len(part):
                differing ^= set(part)
                registers.append(at.PARTS + number)
        return registers + [at.BITS + self._seat(player) for player in sorted(differing)]

    def _seat(self, player: int) -> int:
        if not 0 <= player < self._test.seated:
            raise _Unfit("it reads about a player outside the coalitions at hand")
        return player


class Programs:
    """They serve all games of one model, size and form. Without a translator there is no concept."""

    def __init__(
        self, players: int, translator: ConceptTranslator | None = None, watch: CodeSnapshot | None = None
    ) -> None:
        self.up_to_date = (watch or CodeSnapshot()).unchanged
        self._players = players
        self._translator = translator
        self._shapes, rows = _rows(players)
        self.code = np.array(rows, np.int64)
        self.by_groups = translator is not None and translator.by_groups
        self._missed: Counter[int] = Counter()
        self.refusal: str | None = None
        """Why the concept cannot be compiled, with the user's line if there is one. Then no program runs."""

    def refuse(self, why: str) -> None:
        """Drop all programs: once some shape has failed its checks, none is trusted."""
        with _making:
            self.refusal = why
            self.code = np.array(_rows(self._players)[1], np.int64)

    def supply(self, game: Game, entry: int) -> bool:
        """Whether the missing program is there now. It is made once its lack has cost as much."""
        self._missed[entry] = times = self._missed[entry] + 1
        row, stage = divmod(entry - at.FIRST_ROW, at.ROW)
        due = stage != at.STABLE or (times >= _VERDICTS_FOR_A_PROGRAM and times.bit_count() == 1)
        if due and self.refusal is None and self.up_to_date():
            try:
                self.make(game, stage, self._shapes[row], times // _VERDICTS_FOR_A_MOVE + 2 * at.MOST_PLAYERS)
                return True
            except NotProvable as error:
                self.refuse(_reason(error))
            except TooManyMoves:
                pass
        return False

    def make(self, game: Game, stage: int, sizes: Sizes, most_moves: int) -> None:
        assert self._translator is not None
        with _making:
            test = self._translator.test(game, stage, sizes, most_moves)
            try:
                assembled = _Assembler(game, test, len(self.code))
            except RecursionError:
                raise self._translator.refusal("its formula nests too deeply") from None
            except _Unfit as error:
                raise self._translator.refusal(str(error)) from None
            # A new array: another thread may be about to run the old one on tables without new columns.
            code = np.concatenate([self.code, np.array(assembled.code, np.int64)])
            code[at.FIRST_ROW + self._shapes.index(sizes) * at.ROW + stage] = assembled.entry
            code[at.CLOCK] = self.code[at.CLOCK]  # that thread may have run gates while they were copied
            self.code = code


def _reason(error: NotProvable) -> str:
    """The tracer's sentence, which was worded for a proof, as the engine's."""
    return str(error).removesuffix(f"; {SWEEP_INSTEAD}").replace("followed for a proof", "compiled")


_compiled: dict[tuple[object, ...], Programs] = {}


def programs_for(question: Question, outdated: Callable[[], object]) -> Programs:
    """The concept's programs for all games like this one. If there can be none, their `refusal` says why.

    `outdated` is called if the user's code has changed, so that it has to be compiled again.
    """
    game, concept = question.game, question.concept
    form = tuple(numbers_in(getattr(game, field.name))[0] for field in game.declared())
    parts = concept, game.payoff_rule, game.welfare_function
    key = type(game), *parts, game.player_count, game._sbcgame_constraints, form, game.names is None
    if key in _compiled:
        known = _compiled[key]
        if known.up_to_date():
            return known
        outdated()
    if len(_compiled) >= _MOST_CONCEPTS:
        _compiled.clear()
    programs = _compiled[key] = _new_programs(question, CodeSnapshot(type(game), *parts))
    return programs


def why_not_compiled(question: Question) -> str | None:
    """Why the engine cannot take the concept in games like this one, or None if it can.

    It traces the concept, unless that has been done. Whether the engine suits the game is not its concern.
    """
    concept = question.concept
    if not concept.anonymous:
        return (
            f"the concept {concept.name} does not declare anonymous=True, "
            "which says that it ignores the players' numbers"
        )
    if question.game.player_count > at.MOST_PLAYERS:
        return f"the game has more than {at.MOST_PLAYERS} players"
    return programs_for(question, lambda: None).refusal


def _new_programs(question: Question, watch: CodeSnapshot) -> Programs:
    what = f"the concept {question.concept.name} cannot be compiled"
    try:
        programs = _first_programs(question, watch)
        if watch.unchanged():
            return programs
        why = f"{what}: it changes a global, a list or a closure as it runs, or reaches too many of them"
    except NotProvable as error:
        why = _reason(error)
    except TooManyMoves:
        why = f"{what}: it looks at over {_MOVES_AT_ONCE} moves in a partition of two coalitions"
    # It has no snapshot, and so stays: code that changes whenever it runs would be traced without end.
    refused = Programs(question.game.player_count)
    refused.refuse(why)
    return refused


def _first_programs(question: Question, watch: CodeSnapshot) -> Programs:
    """The second translation goes through every path for up to three players, and must agree on them all."""
    game, concept, count = question.game, question.concept, question.game.player_count
    programs = Programs(count, translator := ConceptTranslator(game, concept, is_local(question)), watch)
    if programs.by_groups:
        for size in range(1, min(3, count) + 1):
            programs.make(game, at.NO_BREAKAWAY, (size,), 1)
        return programs
    small = [sizes for sizes in _rows(3)[0][1:] if sum(sizes) <= count]
    if is_local(question):
        for sizes in small:
            programs.make(game, at.STABLE, sizes, _MOVES_AT_ONCE)
    else:
        for sizes in (sizes for sizes in small if sum(sizes) == min(3, count)):
            translator.test(game, at.STABLE, sizes, _MOVES_AT_ONCE)
    if count > 3 and not (is_local(question) and concept.locality == "pairs"):  # whole partitions are tested
        programs.make(game, at.STABLE, (count - count // 2, count // 2), _MOVES_AT_ONCE)
    return programs
