"""The worst price of anarchy or of stability: ask for a game that is worse than the worst so far."""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from math import floor
from operator import ge, gt, le, lt, mul
from typing import NamedTuple

import attrs

from sbcgame.caching import cached_per_space
from sbcgame.clock import finishing, ticking
from sbcgame.errors import NoEquilibrium, NotProvable, OutOfTime
from sbcgame.exact import Number, from_sympy, leading
from sbcgame.extension.bundled_parts import bundled_original
from sbcgame.families.symbolic import SWEEP_INSTEAD
from sbcgame.games.caches import allowed_in
from sbcgame.games.game import Game
from sbcgame.partition import Partition
from sbcgame.parts import Part
from sbcgame.planner.extremes import best, optimum, worst
from sbcgame.proofs.locality import CHECKED_PLAYERS, FEW_PLAYERS
from sbcgame.proofs.prover import Prover, is_stable
from sbcgame.proofs.query import Claims, Goal
from sbcgame.proofs.query_runner import QueryRunner, Reply
from sbcgame.proofs.rationals import simple_between
from sbcgame.results.proof import UNDECIDED
from sbcgame.symbolic.formulas.logic import Formula
from sbcgame.symbolic.tracing.values import Guarded, Operator, Term
from sbcgame.translation.cross_check import disagreement
from sbcgame.translation.game_tracer import partitions_in
from sbcgame.translation.space import Space
from sbcgame.translation.welfare import reachable, welfare_of

# Where welfare takes endless values, ever worse games need not come to an end.
# More of each kind of question narrow the range, and each may cost a whole proof.
_IMPROVEMENTS = 2
_GUESSES_AT_A_BOUND = 3
_BISECTIONS = 6
# A price with a larger denominator is traded for that of a game in small numbers.
_UNWIELDY = 100


class Target(NamedTuple):
    """A goal: a price worse than this one, or if not `strictly` also this one. None is any price."""

    price: Number | None
    strictly: bool = True


@attrs.frozen(slots=False)
class WorstPrice(Prover):
    """Seeks a game whose price meets a `Target`: that of stability if `of_best`, and else that of anarchy."""

    of_best: bool = False

    @property
    def parts(self) -> list[Part]:
        return [*super().parts, self.games.welfare]

    def is_symmetric(self, space: Space) -> bool:
        """As for any prover, but with few players a user's payoff rule or welfare is not taken for anonymous.

        A welfare is no formula, so the solver cannot compare it with that of a renamed partition.
        """
        doubted = space.players <= CHECKED_PLAYERS and self.users_own(self.games.payoff, self.games.welfare)
        return not doubted and super().is_symmetric(space)

    def trusted(self) -> list[str]:
        welfare = self.games.welfare
        own = welfare.additive and not bundled_original(welfare)
        if own:
            return [*super().trusted(), f"the additivity of {welfare.name}"]
        return super().trusted()

    def _beyond(self, target: Target) -> Operator:
        """The comparison by which a price meets the target."""
        strict, weak = (gt, ge) if self.games.welfare.cost else (lt, le)
        return strict if target.strictly else weak

    def is_worse(self, price: Number, target: Target) -> bool:
        """Whether a game with this price meets the target."""
        return target.price is None or bool(self._beyond(target)(price, target.price))

    def reachable(self, space: Space) -> Guarded:
        """Each welfare that a partition can have, after the formula for the games in which one has it.

        With enough players, a welfare that is declared additive is put together from coalitions.
        """
        believed = space.players > (FEW_PLAYERS if bundled_original(self.games.welfare) else CHECKED_PLAYERS)
        summed = self.games.welfare.additive and believed and not space.game.externalities
        by_coalitions = summed and allowed_in(space.game).separable
        return reachable(space, by_coalitions, partial(self._verify_welfare, space), self.label_kinds(space))

    def _verify_welfare(self, space: Space, partition: Partition, outcomes: Guarded) -> None:
        """Check the traced welfare of a partition against Python. Raises `NotProvable` if they differ."""

        def plainly(game: Game, given: Partition) -> list[object]:
            return [] if game.forbidden(given) else [leading(game.welfare_value(given, shortcuts=False))]

        self.verify_translation(space, self.games.welfare, partition, outcomes, plainly)

    def welfare(self, space: Space, partition: Partition) -> Guarded:
        """Each welfare that this partition can have, after the formula for the games in which it has it.

        In a sample game it must be among the `reachable` ones, or the declared additivity is wrong.
        """
        options = welfare_of(space, partition, partial(self._verify_welfare, space))
        every = self.reachable(space)
        checked = _welfares_checked(space, self.is_symmetric(space))
        if partition not in checked:
            for point in space.samples(len(checked), 1):
                if not space.outcomes_at(options, point) <= space.outcomes_at(every, point):
                    game = space.game_at(point)
                    name = self.games.welfare.name
                    raise disagreement(f"the welfare function {name}, declared additive,", game, partition)
            checked.add(partition)
        return options

    def _bad(self, space: Space, partition: Partition, target: Target) -> Formula:
        """When the partition's welfare over the optimum, which is above zero, meets the target."""
        logic = space.logic
        tracer = space.tracer
        own = self.welfare(space, partition)
        every = self.reachable(space)

        def follow() -> Formula:
            """The optimum is no term, so the welfare is compared with each one that can be reached."""
            positive = [(guard, tracer.relation(gt, welfare, 0)) for guard, welfare in every]
            # The least cost is above zero if every cost is, and the greatest welfare if any is.
            if self.games.welfare.cost:
                defined = logic.all([-logic.all([guard, -above]) for guard, above in positive])
            else:
                defined = logic.any(map(logic.all, positive))
            if target.price is None:
                return defined
            beyond = self._beyond(target)
            scaled = [(guard, tracer.operate(mul, target.price, welfare)) for guard, welfare in every]
            cases = []
            for case, welfare in own:
                tests = [(guard, tracer.relation(beyond, welfare, limit)) for guard, limit in scaled]
                # One partition shows the optimum to be far enough off, unless the price is below zero.
                if target.price >= 0:
                    cases.append(logic.all([case, logic.any(map(logic.all, tests))]))
                else:
                    cases.append(logic.all([case, *(-logic.all([guard, -test]) for guard, test in tests)]))
            return logic.all([defined, logic.any(cases)])

        return space.traced(f"the welfare function {self.games.welfare.name}", follow)

    def claims(self, space: Space, partition: Partition, goal: Goal, lemmas: Sequence[Partition]) -> Claims:
        """That the partition is stable and meets the target, and that so does each lemma that is stable."""
        (concept,) = self.concepts
        target = Target(*goal)

        def unless_stable(other: Partition) -> Formula:
            return space.logic.any([-self.stable(space, concept, other), self._bad(space, other, target)])

        return [
            (f"it is stable under {concept.name}", self.stable(space, concept, partition)),
            ("its welfare is that far from the optimum", self._bad(space, partition, target)),
            *((f"so is that of {other}, if it is stable", unless_stable(other)) for other in lemmas),
            *self.renaming(space, partition),
        ]

    def price_of(self, game: Game) -> tuple[Number | None, Partition | None]:
        """The game's price by the definitions, None if it is undefined, and the equilibrium that has it.

        Raises `OutOfTime` unless the price is proven, and `NotProvable` if it is irrational.
        """
        with finishing():  # a search that the limit cuts short gives the best that it has found
            try:
                extreme = (best if self.of_best else worst)(game, self.concepts[0], shortcuts=False)
            except NoEquilibrium:
                return None, None
            outcomes = optimum(game, shortcuts=False), extreme
        if not all(outcome.proven for outcome in outcomes):
            raise OutOfTime("out of time before a price was proven")
        top, own = (leading(from_sympy(each.welfare)) for each in outcomes)
        if not isinstance(top, Number) or not isinstance(own, Number):
            raise NotProvable(f"the welfare of {game!r} is not rational; {SWEEP_INSTEAD}")
        return (Fraction(own) / top if top > 0 else None), extreme.partition

    def confirm(self, game: Game) -> None:
        """Where a user's code is involved, compute the game's price again from every partition.

        `price_of` relies on declarations. Raises `NotProvable` if the two prices differ.
        """
        (concept,) = self.concepts
        names = self.users_own(*self.parts)
        if not names:
            return
        allowed = (each for each in ticking(partitions_in(game)) if not game.forbidden(each))
        welfares = {each: leading(game.welfare_value(each, shortcuts=False)) for each in allowed}
        best_first = sorted(welfares, key=welfares.__getitem__, reverse=not self.games.welfare.cost)
        candidates = best_first if self.of_best else best_first[::-1]
        extreme = next((each for each in ticking(candidates) if is_stable(game, concept, each)), None)
        top = welfares[best_first[0]]
        price, _ = self.price_of(game)
        if extreme is None or price is None or welfares[extreme] != price * top:
            raise NotProvable(
                f"a declaration of {' or '.join(names)}, such as locality or anonymous, is wrong: it changes "
                f"the price of {game!r}; `sbcgame verify` tests declarations"
            )

    def objections(self, game: Game, partition: Partition, goal: Goal) -> list[Partition] | None:
        """None if the game's price meets the target. Else, for stability, the best equilibrium as a lemma."""
        price, equilibrium = self.price_of(game)
        if price is None or equilibrium is None or not is_stable(game, self.concepts[0], partition):
            return []
        if self.is_worse(price, Target(*goal)):
            return None
        return [equilibrium] if self.of_best else []

    def title(self, goal: Goal) -> str:
        target = Target(*goal)
        if target.price is None:
            which = "defined"
        elif target.strictly:
            which = f"worse than {target.price}"
        else:
            which = f"as bad as {target.price}"
        price = "stability" if self.of_best else "anarchy"
        return f"game whose {self.concepts[0].name} price of {price} is {which}"


class Level(NamedTuple):
    """Among the games of up to so many players: the worst found, and a price that none is worse than."""

    players: int
    price: Number | None
    game: Game | None
    bound: Number | None


class Descent:
    """The search for ever worse games, one number of players after another.

    `game` is the worst so far, and `price` its price. `levels` has an entry for each number of players that
    is done. `bounds` has, by the number of players, a target that no game is proved to meet.
    """

    def __init__(self, runner: QueryRunner, prover: WorstPrice) -> None:
        self.runner = runner
        self.prover = prover
        self.levels: list[Level] = []
        self.price: Number | None = None
        self.game: Game | None = None
        self.bounds: dict[int, Target] = {}
        self._latest: Reply | None = None

    def settle(self, optimal: int = 0) -> None:
        """Find the worst price, or else a bound on it, for each number of players.

        Up to `optimal` players, the price is known to be 1 wherever it is defined.
        """
        for players in self.prover.games.player_counts:
            self._latest = None
            if players <= optimal and self.price == 1 and len(self.bounds) == len(self.levels):
                self.bounds[players] = Target(1)
                self.levels.append(Level(players, self.price, self.game, 1))
                continue
            endless = self._has_endless_welfares(players)
            bound = self._endless(players) if endless else self._finite(players)
            if bound is None and not endless:
                self.runner.stopped = UNDECIDED
                return
            if bound is not None and len(self.bounds) == len(self.levels):
                self.bounds[players] = bound
            self.levels.append(
                Level(players, self.price, self.game, self._weakest() if players in self.bounds else None)
            )
            if self._latest:  # a new worst game, which may be had in smaller numbers
                self._keep(self.runner.smallest(self._latest, Target(self.price, strictly=False)))
                self.levels[-1] = self.levels[-1]._replace(price=self.price, game=self.game)

    def _weakest(self) -> Number | None:
        """The worst of the bounds so far, which holds for all the numbers of players that have one."""
        prices = [bound.price for bound in self.bounds.values() if bound.price is not None]
        return (max if self.prover.games.welfare.cost else min)(prices, default=None)

    def _keep(self, reply: Reply) -> None:
        """Confirm the reply's game, and make it the worst so far."""
        game = self.runner.game(reply)
        self.prover.confirm(game)
        price, _ = self.prover.price_of(game)
        self._latest = reply
        self.game = game
        self.price = price

    def _reply(self, players: int, target: Target) -> Reply | None:
        """Ask for a game of so many players that meets the target. None if it is proved that none does.

        A partition at which a milder target was already out of reach is skipped.
        """
        milder = [
            r
            for r in self.runner.proved
            if r.query.players == players and self.covers(Target(*r.goal), target)
        ]
        done = {reply.query[:3] for reply in milder}
        return self.runner.first(
            q for q in self.prover.queries(players, lambda: [target]) if q[:3] not in done
        )

    def _ask(self, players: int, target: Target) -> str:
        """Ask for a game that meets the target, and keep it. The status is "found", "none" or "unknown"."""
        reply = self._reply(players, target)
        if reply is not None and reply.status == "found":
            self._keep(reply)
            if self.price is not None and self.price.denominator > _UNWIELDY:  # it has just passed the target
                self._keep(self.runner.smallest(reply, target))
        return "none" if reply is None else reply.status

    def covers(self, asked: Target, target: Target) -> bool:
        """Whether a game that meets `target` would have met the one that was `asked`."""
        if target.price is None or target == asked:
            return asked.price is None or target == asked
        return self.prover.is_worse(
            target.price, asked._replace(strictly=asked.strictly and not target.strictly)
        )

    def _finite(self, players: int) -> Target | None:
        """The worst price where welfare takes finitely many values; None if the solver gives up."""
        status = self._ask(players, Target(self.price))
        while status == "found":
            status = self._ask(players, Target(self.price))
        return Target(self.price) if status == "none" else None

    def _endless(self, players: int) -> Target | None:
        """A price that no game is worse than, where welfare takes endless values; None if none is found.

        It asks for worse games a few times, then guesses a bound, and then bisects.
        """
        improvements = _IMPROVEMENTS
        if self.price is None:  # the first game only gives a price to improve on
            improvements += 1
        for _ in range(improvements):
            target = Target(self.price)
            if self._ask(players, target) == "none":
                return target
        # The last game is often the worst, and one proof of that saves a dozen for the bisection.
        target = Target(self.price)
        if self._reply(players, target) is None:
            return target
        bound = self._guessed_bound(players)
        if bound is not None:
            for _ in range(_BISECTIONS):
                assert self.price is not None
                if self.price == bound or self._ask(players, Target(bound, strictly=False)) == "found":
                    break
                middle = simple_between(bound, self.price)
                status = self._ask(players, Target(middle))
                if status == "none":
                    bound = middle
                elif status == "unknown":
                    break
                elif self._is_the_worst(players):
                    return Target(self.price)
        if self.price != bound and self._is_the_worst(players):
            return Target(self.price)
        return None if bound is None else Target(bound)

    def _is_the_worst(self, players: int) -> bool:
        """Whether it is proved that no game is worse than the worst so far. One that is takes its place."""
        return self._ask(players, Target(self.price)) == "none"

    def _guessed_bound(self, players: int) -> Number | None:
        """The first of a few guesses that no game is worse than; None if each fails."""
        all_are_bounded = len(self.bounds) == len(self.levels)
        for _ in range(_GUESSES_AT_A_BOUND if all_are_bounded else 1):
            if self.price is not None:
                guess = self._guess(self.price)
                if self._ask(players, Target(guess)) == "none":
                    return guess
        return None

    def _has_endless_welfares(self, players: int) -> bool:
        """Whether some welfare is a term in the unknowns, and not one of finitely many constants."""
        for space in self.prover.spaces(players):
            if any(type(welfare) is Term for _, welfare in self.prover.reachable(space)):
                return True
        return False

    def _guess(self, price: Number) -> Number:
        """A price worse than this one, to try as a bound.

        It is the bound for fewer players while that stands, then zero, and then ever further off.
        """
        known = self._weakest()
        if known is not None and self.prover.is_worse(known, Target(price)):
            return known
        if self.prover.games.welfare.cost:
            return 2 * floor(price) + 1
        return 0 if price > 0 else 2 * floor(price) - 1


@cached_per_space
def _welfares_checked(space: Space, symmetric: bool) -> set[Partition]:
    """The partitions whose welfare was, in a sample game, among those that some partition can have."""
    return set()
