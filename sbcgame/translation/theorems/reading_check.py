"""The checks that a reading must pass before a theorem, or the vote solver, relies on it.

1. For every size of move up to six players, and further while that is cheap, the solver shows that the
   reading equals the tracer's checked formula, whatever the payoffs. It has no say in what is compared.
2. On random large moves, which the reading has no say in either, Python must agree with it.
3. So it must on large moves that the solver picks on both sides of each test in the reading. Only these
   meet a threshold such as `len(move.hosts) == 40`.

The first is a proof, as far as it goes. The others are tests.
"""

import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement
from typing import NamedTuple, cast

import z3

from sbcgame.errors import NotProvable
from sbcgame.extension.bundled_parts import bundled_original
from sbcgame.families.symbolic import SWEEP_INSTEAD
from sbcgame.moves.deviation import Deviation
from sbcgame.parts import Concept
from sbcgame.symbolic.formulas.solver import Z3
from sbcgame.translation.theorems.any_move import (
    ROLES,
    AnyMove,
    NoTheorem,
    Undecidable,
    is_possible,
    solver_for,
    with_sign,
)
from sbcgame.translation.theorems.helpers import GameForm
from sbcgame.translation.theorems.reading import read
from sbcgame.translation.theorems.staged_moves import (
    Change,
    on_one_move,
    question_about,
    stage_answers,
    staged,
)
from sbcgame.translation.theorems.traced_moves import MOST_PLAYERS, MoveSpace, Sizes, described
from sbcgame.translation.theorems.values import Answer


class _Effort(NamedTuple):
    """How much time is traded for more assurance. It is counted, and so the same on every machine."""

    players: int  # no reading is relied on unless it is right for all moves among so many
    sizes: int  # one more player is taken on while fewer sizes than this have been compared
    random_moves: int


# The tests check the bundled concepts against real games at length, and a user's code is new.
_FOR_BUNDLED_CODE = _Effort(players=6, sizes=60, random_moves=0)
_FOR_A_USERS_CODE = _Effort(players=6, sizes=150, random_moves=40)
_PARTS_LIKE_A_SIZE = 20  # a formula with so many parts takes about as long as a further size does
_MANY_PLAYERS = 50  # in one role of a large move; more would meet higher thresholds, and run longer
_MOST_PLAYERS_PICKED = (200, 3000)  # the second is tried only where the first will not do, as it is slow


class _Alike(NamedTuple):
    """So many players who all have these payoffs."""

    players: int
    before: Z3
    after: Z3


def check_reading(concept: Concept, form: GameForm) -> int:
    """Up to how many players the concept's reading is shown to be right. Raises `Unreadable` if it is not."""
    check = _ReadingCheck(concept, form)
    check.require_no_errors()
    players = check.against_the_tracer()
    check.on_random_moves()
    check.on_picked_moves(players)
    return players


def _sizes_of(players: int) -> Iterator[Sizes]:
    """Each way to give so many players their roles, by the numbers alone."""
    for roles in combinations_with_replacement(ROLES, players):
        yield tuple(roles.count(role) for role in ROLES)


class _ReadingCheck:
    """The three checks of one concept's reading. Each raises `NoTheorem` if the reading fails it."""

    def __init__(self, concept: Concept, form: GameForm) -> None:
        self._form = form
        self._effort = _FOR_BUNDLED_CODE if bundled_original(concept) else _FOR_A_USERS_CODE
        self._space = MoveSpace(concept)
        self._move = move = AnyMove(self._space.context)
        self._reading = read(concept, move, form._replace(finite=True))
        self._run_python = on_one_move(concept, self._reading)
        self._answers = cast(dict[Answer, Z3], move.answers)
        shape = self._reading.helper.shape(move, form)
        # One solver is told what the sums mean player by player, and the other knows only of cells.
        self._by_players = solver_for(move, shape, cells=False)
        self._by_cells = solver_for(move, shape)
        self._unknowns = [z3.Real(name, move.context) for name in self._space.names]
        self._role_facts: dict[tuple[str, int, int], Z3] = {}

    def require_no_errors(self) -> None:
        """Refuse the concept if, by its reading, its code can fail on some move."""
        if is_possible(self._by_cells, self._reading.fails):
            raise NoTheorem(
                "it can fail on some moves, as by a division by zero or by taking the only player of a group "
                "that has none or several",
                "test for that case first, or loop over the group",
            ).at(self._reading.code.function)

    def _misread(self, sizes: Sizes) -> NoTheorem:
        why = f"the reader and Python differ on a move with {described(sizes)}"
        cure = "write its test in another way, and without floats"
        return NoTheorem(why, cure).at(self._reading.code.function)

    def _is_offered(self, sizes: Sizes) -> bool:
        """Whether the concept's helper can yield a move with so many players in each role."""
        return all(self._reading.helper.size_facts(sizes, self._form))

    def _made_of(self, role: str, groups: Sequence[_Alike]) -> Z3:
        """The fact that the role has just these players, which fixes its size and each sum over it."""
        move = self._move
        facts = [move.sizes[role] == sum(group.players for group in groups)]
        for total, term in move.plain_sums(role):
            parts = [move.zero]
            for players, before, after in groups:
                own = z3.substitute(term, (move.before, before), (move.gain, after - before))
                parts.append(own if players == 1 else own * players)
            facts.append(total == z3.Sum(parts))
        return z3.And(facts)

    # Every size of move

    def against_the_tracer(self) -> int:
        """Compare the reading with the tracer's formula for ever more players, and return how many were
        settled.
        """
        spent = 0
        for players in range(1, MOST_PLAYERS + 1):
            optional = players > self._effort.players
            if optional and spent >= self._effort.sizes:
                return players - 1
            try:
                for sizes in filter(self._is_offered, _sizes_of(players)):
                    spent += self._compare(sizes)
            except Undecidable:
                if optional:
                    return players - 1
                raise
        return MOST_PLAYERS

    def _compare(self, sizes: Sizes) -> int:
        """Show that reading and tracer agree on all moves of these sizes, and return the effort spent."""
        space = self._space
        try:
            move, traced = space.checked_formula(self._reading.helper, sizes, self._run_python)
        except NotProvable as error:
            raise NoTheorem(str(error).removesuffix(f"; {SWEEP_INSTEAD}")) from error
        facts = [space.solver.expression(traced) != self._reading.yields]
        first = 0
        for role, size in zip(ROLES, sizes, strict=True):
            facts.append(self._role_fact(role, first, size))
            first += size
        for asked, answer in self._answers.items():
            facts.append(answer == (self._unknowns[space.place_of(question_about(move, asked))] > 0))
        if is_possible(self._by_players, *facts):
            raise self._misread(sizes)
        return 1 + len(space.logic.beneath([traced])) // _PARTS_LIKE_A_SIZE

    def _role_fact(self, role: str, first: int, size: int) -> Z3:
        """The role has so many players from `first` on, and their payoffs are the tracer's unknowns."""
        if not self._move.sums[role] or not size:
            first = 0  # it then makes no difference, and the fact serves more sizes
        key = role, first, size
        if key not in self._role_facts:
            players = [_Alike(1, *self._unknowns[2 * at : 2 * at + 2]) for at in range(first, first + size)]
            self._role_facts[key] = self._made_of(role, players)
        return self._role_facts[key]

    # Large moves

    def on_random_moves(self) -> None:
        """Python must agree with the reading on large moves that are drawn without regard to it."""
        rng = random.Random(0)
        for _ in range(self._effort.random_moves):
            sizes = self._random_sizes(rng)
            changes: dict[str, list[Change]] = {}
            facts = []
            for role, size in zip(ROLES, sizes, strict=True):
                changes[role] = []
                groups = []
                # Nearly all or just some do alike, so that votes and vetoes go either way.
                dissenters = min(size, rng.choice([0, 1, rng.randint(0, size)]))
                for players in (size - dissenters, dissenters):
                    if players == 0:
                        continue
                    before = rng.randint(-3, 3)
                    after = before + rng.choice([-1, 0, 1, 1]) * rng.choice([1, 2, 1000])
                    changes[role] += [(before, after)] * players
                    groups.append(_Alike(players, self._move.number(before), self._move.number(after)))
                facts.append(self._made_of(role, groups))
            facts += self._answers.values()  # a staged model says yes
            verdict = self._run_python(staged(changes))
            if is_possible(self._by_players, *facts, self._reading.yields != verdict):
                raise self._misread(sizes)

    def _random_sizes(self, rng: random.Random) -> Sizes:
        """Random sizes for the roles, which are large except where the helper has few players or none."""
        sizes = [1, 1, 0, 0, 0] if self._is_offered((1, 1, 0, 0, 0)) else [1, 0, 0, 0, 0]
        for at in range(len(ROLES)):
            wanted = list(sizes)
            wanted[at] = rng.randint(0, rng.choice([3, 15, _MANY_PLAYERS]))
            if self._is_offered(tuple(wanted)):
                sizes = wanted
        return tuple(sizes)

    def on_picked_moves(self, settled: int) -> None:
        """Python must agree with the reading on each side of each test that needs over `settled` players."""
        move = self._move
        solver = self._by_cells
        wishes = [cell.players >= _MANY_PLAYERS for cell in move.cells]
        for term in move.compared.values():
            wishes += [with_sign(term, sign) for sign in (-1, 0, 1)]
            wishes += [term == -1, term == 1]  # the nearest counts
        players = z3.Sum(*move.sizes.values())
        small, large, huge = (players <= most for most in (settled, *_MOST_PLAYERS_PICKED))
        for verdict in (True, False):
            side = self._reading.yields == verdict
            for wish in wishes:
                if not is_possible(solver, side, wish) or is_possible(solver, side, wish, small):
                    continue
                if not is_possible(solver, side, wish, large) and not is_possible(solver, side, wish, huge):
                    why = f"one of its tests needs over {_MOST_PLAYERS_PICKED[-1]:,} players to be tried"
                    raise NoTheorem(why).at(self._reading.code.function)
                picked, sizes = self._picked_move(solver.model())
                if self._run_python(picked) != verdict:
                    raise self._misread(sizes)

    def _picked_move(self, model: Z3) -> tuple[Deviation, Sizes]:
        """A real move for the solver's model, in which the players of each cell do alike."""

        def number(term: Z3) -> Fraction:
            value = model.eval(term, model_completion=True)
            if not z3.is_rational_value(value):
                raise Undecidable("the solver picks a move with an irrational payoff")
            return Fraction(value.as_string())

        changes: dict[str, list[Change]] = {role: [] for role in ROLES}
        for cell in self._move.cells:
            players = int(number(cell.players))
            if players:
                before = number(cell.before) / players
                changes[cell.role] += [(before, before + number(cell.gain) / players)] * players
        move = staged(changes)
        answers = {
            question_about(move, asked): z3.is_true(model.eval(answer, model_completion=True))
            for asked, answer in self._answers.items()
        }
        stage_answers(move, answers.get)
        return move, tuple(map(len, changes.values()))
