"""Turning a formula into instructions for the machine.

The code is a branching program. Each instruction tests one atom, and names where to go if that holds and
where else. A conjunction is a chain in which each failure leaves at once, and a negation swaps the two exits.
A part that several formulas share becomes a gate: a subroutine that runs at most once for each verdict.
"""

from collections import Counter
from itertools import chain

from sbcgame import clock
from sbcgame.engine import layout as at
from sbcgame.engine.formulas import Reading, Test
from sbcgame.engine.tables import column_of
from sbcgame.games.game import Game
from sbcgame.partition import Coalition
from sbcgame.symbolic.formulas.logic import Formula
from sbcgame.symbolic.formulas.polynomials import Polynomial

# A program's result is the address at which it ends, less REJECT.
_ASK_THE_DEFINITION = at.REJECT + at.NEEDS_VERDICT


class NoInstruction(Exception):
    """The machine cannot test some part of a formula."""


class Assembler:
    """The `code` of one test, to stand at the address `start`, and the `entry` at which it begins."""

    def __init__(self, game: Game, test: Test, start: int) -> None:
        self._game = game
        self._test = test
        self._start = start
        self.code: list[int] = []
        self._operands: dict[Reading, int] = {}
        self._gates: dict[Formula, int] = {}
        conjunctions = test.logic.conjunctions
        inner = [each for each in test.logic.beneath([test.formula, test.undefined]) if each in conjunctions]
        uses = Counter(abs(part) for each in inner for part in conjunctions[each])
        for formula in inner:
            if uses[formula] > 1:
                self._add_gate(formula)
        self.entry = self._jump(test.formula, at.ACCEPT, at.REJECT)
        self.entry = self._jump(test.undefined, _ASK_THE_DEFINITION, self.entry)
        for guard in test.guards:  # it is enough to read the cell: without a number, the machine stops
            self.entry = self._placed(at.POSITIVE, self.entry, self.entry, self._operand(guard))

    def _placed(self, *words: int) -> int:
        """Append the words, and give the address of the first."""
        clock.tick()
        address = self._start + len(self.code)
        self.code += words
        return address

    def _add_gate(self, formula: Formula) -> None:
        gate = self._placed(-1, 0, 0)  # its last value with the time of that, its caller, and its start
        yes = self._placed(at.RETURN, 0, 0, gate, 1)
        no = self._placed(at.RETURN, 0, 0, gate, 0)
        self.code[gate - self._start + 2] = self._jump(formula, yes, no)
        self._gates[formula] = gate

    def _jump(self, formula: Formula, yes: int, no: int) -> int:
        """The address of new code that goes to `yes` if the formula holds, and else to `no`."""
        logic = self._test.logic
        if formula < 0:
            return self._jump(-formula, no, yes)
        if formula in self._gates:
            return self._placed(at.CALL, yes, no, self._gates[formula])
        if formula in logic.atoms:
            operation, *operands = self._atom(logic.atoms[formula])
            return self._placed(operation, yes, no, *operands)
        # The chain is built from its end, so the oldest part is tested first.
        for part in sorted(logic.conjunctions[formula], key=abs, reverse=True):
            yes = self._jump(part, yes, no)
        return yes

    def _atom(self, polynomial: Polynomial) -> tuple[int, ...]:
        """The operation and the operands that test whether the polynomial is above zero."""
        terms = sorted(polynomial, key=lambda term: -term[1])
        form = [(len(monomial), coefficient) for monomial, coefficient in terms]
        if form == [(1, 1)]:
            return at.POSITIVE, self._unknown(terms[0][0][0])
        if form == [(1, 1), (1, -1)]:
            return at.GREATER, *(self._unknown(monomial[0]) for monomial, _ in terms)
        if any(abs(coefficient) > at.LARGEST for _, coefficient in terms):
            raise NoInstruction("it has a constant that fits no machine integer")
        words = [(factor, len(monomial), *map(self._unknown, monomial)) for monomial, factor in polynomial]
        return at.POLYNOMIAL, self._placed(len(words), *chain(*words))

    def _unknown(self, unknown: int) -> int:
        return self._operand(self._test.readings[unknown])

    def _operand(self, reading: Reading) -> int:
        """The address of the words by which `machine.read` finds this cell."""
        if reading not in self._operands:
            quantity, coalition, player = reading
            column = column_of(self._game, quantity) << self._game.player_count
            who = at.WHO if player is None else at.WHO + 1 + self._seat(player)
            registers = self._registers(coalition)
            count = len(registers)
            while len(registers) < 2:  # the machine always reads two, and WHO holds 0
                registers.append(at.WHO)
            self._operands[reading] = self._placed(column, who, count, *registers)
        return self._operands[reading]

    def _registers(self, coalition: Coalition) -> list[int]:
        """Few registers whose XOR is the coalition: the parts that it mostly holds, then single players."""
        differing = set(coalition)
        registers = []
        # A part that is the coalition itself goes first, as it is all that is needed.
        for number, part in sorted(enumerate(self._test.parts), key=lambda entry: entry[1] != coalition):
            if 2 * len(differing.intersection(part)) > len(part):
                differing ^= set(part)
                registers.append(at.PARTS + number)
        return registers + [at.BITS + self._seat(player) for player in sorted(differing)]

    def _seat(self, player: int) -> int:
        if not 0 <= player < self._test.seated:
            raise NoInstruction("it reads about a player outside the coalitions at hand")
        return player
