"""The games of one number of players as the points of a space, and formulas about them.

A model declares unknowns, such as one size for each item, and builds its parameters from them. A point gives
each unknown a number, and so stands for one game. Three kinds of assumption say which points count: the
unknowns' ranges, the model's `validate`, and the filters of the class of games. The tracer turns code about
the game into formulas in the unknowns, and the solver decides those under the assumptions.
"""

import random
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property, lru_cache, partial
from itertools import islice
from operator import ge
from pathlib import Path
from traceback import walk_tb
from typing import Any, TypeVar

import attrs

from sbcgame.clock import ticking
from sbcgame.errors import InputError, NotProvable, PluginError, excerpt
from sbcgame.exact import Number
from sbcgame.extension.bundled import bundled_name
from sbcgame.extension.bundled_parts import bundled_original
from sbcgame.extension.plugin import is_users_file
from sbcgame.families.game_class import passes
from sbcgame.families.symbolic import SWEEP_INSTEAD, SymbolicGames
from sbcgame.games.constraints import as_fields
from sbcgame.games.game import Game, is_refusal
from sbcgame.games.models import new_game
from sbcgame.parameters import Parameters, converted
from sbcgame.partition import Partition
from sbcgame.parts import GameFilter
from sbcgame.symbolic.formulas.logic import FALSE, Formula, Logic
from sbcgame.symbolic.formulas.polynomials import Point
from sbcgame.symbolic.formulas.ratios import Algebra
from sbcgame.symbolic.formulas.solver import Solver, Undecided
from sbcgame.symbolic.tracing.paths import PathEnds, Refusal
from sbcgame.symbolic.tracing.values import Cases, Guarded, Term, Traced
from sbcgame.translation import symbolic_parameters
from sbcgame.translation import unknowns as declared
from sbcgame.translation.core_functions import replacements
from sbcgame.translation.game_tracer import GameTracer, partitions_in

T = TypeVar("T")
Renaming = tuple[Partition, Partition, list[int]]
"""A partition, the same with its players renamed, and how to rename the unknowns in a formula about that."""

# How far the numbers of successive sample points may range. The least spread makes nearly everything a tie,
# and the greatest nearly nothing.
_SPREADS = (2, 5, 40, 3, 9, 4)
_SAMPLES = 18  # different sample points; more would vary the checks, and fewer games could be reused
_DRAWS = 60  # random points tried for one that meets the assumptions; more suit a narrow class, and take time
_GAMES_TRIED = 8  # real games made at the start, so that a plain error in the parameters shows as it is
# The test of symmetry is made on about so many partitions and numbers. More would catch a rarer asymmetry.
_PARTITIONS_COMPARED = 300
_NUMBERS_COMPARED = 1_000


class Space:
    """All games of a symbolic family with one number of players, with the tracer and the solver for them.

    A model may offer several forms of its parameters, such as each way to group players into families. A
    space has one of those, the one numbered `form` out of `form_count`. Its `game` has the unknown `terms` in
    its parameters, and `game_at` gives the real game at a point.
    """

    plain_runs: Any = None
    """The runs of the plain code that its cross-checks share, once there has been one."""

    def __init__(self, games: SymbolicGames, players: int, form: int, sources: Mapping[str, str]) -> None:
        """Declare the unknowns and trace the assumptions. Raises `NotProvable` if they cannot be followed."""
        self.games = games
        self.players = players
        self.form = form
        self._sources = sources
        self.refusal: InputError | None = None
        """What `validate` said, if it refused each game that was drawn."""
        self.fully_checked = True
        """Whether the second translation has gone through every path for all formulas so far."""
        self._samples: dict[int, list[Point]] = {}
        self._at = lru_cache(maxsize=64)(lambda point: self.logic.judge(point))
        self._game_at = lru_cache(maxsize=64)(self._new_game)
        # Which unknowns the user has fixed shows only once they are declared, so then it is done again.
        self._declare({})
        fixed = self._fixed_unknowns()
        if fixed:
            self._declare(fixed)
        self.names = symbolic_parameters.names_for(self.terms, self.parameters)
        parts = {"payoff_rule": games.payoff, "welfare_function": games.welfare}
        self.game = symbolic_parameters.symbolic_game(
            games.model, as_fields(games.model, self.parameters | games.fixed) | parts
        )
        numbers = games.game_class.numbers
        if numbers:
            declared.keep_among(self.unknowns, numbers.entries(vars(self.game), players), numbers.among)
        self.tracer.whole_bound = declared.whole_bound(self.unknowns)
        self._assume(declared.ranges_of(self.unknowns))
        self._assume(self.traced(self.model_name, self._valid))
        for condition in games.game_class.conditions:
            self._assume(self.traced(f"the game filter {condition.name}", partial(self._meets, condition)))

    @property
    def model_name(self) -> str:
        return f"the model {self.games.model.model}"

    def _declare(self, fixed: Mapping[int, Number]) -> None:
        """Start a new tracer and solver, and let the model declare its unknowns, but for `fixed` ones."""
        self.logic = Logic()
        self.solver = Solver(self.logic)
        self.tracer = GameTracer(Algebra(self.logic), self.solver.possible)
        self.tracer.sources = self._sources
        self.unknowns = declared.Unknowns(self.tracer, self.solver, fixed)
        forms = self.traced(self.model_name, self._forms)
        self.form_count = len(forms)
        self.parameters = forms[self.form] if forms else {}
        self.terms = declared.terms_of(self.unknowns)
        if not forms:
            self.unknowns.assume(False)

    def _forms(self) -> list[Parameters]:
        """What the model's `unknowns` returns, as a list with one dict of parameters for each form."""
        found = self.games.model.unknowns(self.players, self.unknowns, **self.games.switches)  # type: ignore[attr-defined]
        several = isinstance(found, Iterable) and not isinstance(found, Mapping)
        forms = list(ticking(found)) if several else [found]
        if not all(isinstance(form, dict) for form in forms):
            raise PluginError(
                f"{self.model_name}: unknowns must return a dict of parameters, not {excerpt(found)}"
            )
        return forms

    def _fixed_unknowns(self) -> dict[int, Number]:
        """The number for each unknown, by its position, that stands in a parameter which the user has fixed.

        Such an unknown may also bound others, so it is not enough to replace the parameter.
        """
        fields = attrs.fields_dict(self.games.model)
        fixed: dict[int, Number] = {}
        for name in self.games.fixed.keys() & self.parameters.keys():
            given = converted(fields[name], self.games.fixed[name])
            for term, number in symbolic_parameters.matches(self.parameters[name], given) or ():
                fixed |= {at: number for at, each in enumerate(self.terms) if each is term}
        return fixed

    def _assume(self, formula: Formula) -> None:
        self.solver.assume(formula)
        self.tracer.settle(self.logic.all(self.solver.assumed))

    def _valid(self) -> Formula:
        """The formula for the games that the model's own `validate` lets pass."""
        tracer = self.tracer
        if not self.solver.possible([]):
            return FALSE
        points = list(islice(self.draws(seed=0, spread=5), _GAMES_TRIED))
        self._try_a_real_game(points or self.some_point([]))
        tracer.adopt(self.game, self.players, replacements())
        with suppress(PathEnds):
            tracer.call(self.game.validate)
        refused = tracer.take_exits(0, lambda left: isinstance(left.carried, InputError))
        tracer.refuse_errors(0)
        return self.logic.all([-self.logic.all(left.facts) for left in refused])

    def _meets(self, condition: GameFilter) -> Formula:
        """The formula for the games that pass a game filter."""
        tracer = self.tracer
        if not self.solver.possible([]):
            return FALSE
        # A real game comes first, so that a bug in the filter shows its own traceback.
        for point in islice(self.draws(seed=0, spread=5), 1):
            passes(condition, self.game_at(point))
        return int(tracer.for_all_games(lambda: tracer.truth(tracer.call(condition, self.game))))

    @property
    def assumptions(self) -> list[tuple[str, Formula]]:
        """What holds in all games, with its meaning: the ranges, `validate`, and then each `such_that`."""
        meanings = ["the ranges of the unknowns", "the model accepts the parameters"]
        meanings += [f"the game filter {each.name} holds" for each in self.games.game_class.conditions]
        return list(zip(meanings, self.solver.assumed, strict=True))

    def _try_a_real_game(self, points: Iterable[Point]) -> None:
        """Make a game at one of the points, so that a fault in parameters or parts raises its usual error.

        It is no fault if `validate` refuses them all. Its complaint is then kept in `refusal`.
        """
        errors = []
        for point in points:
            try:
                self._require_count(self.game_at(point).player_count)
                return
            except InputError as error:
                errors.append(error)
        self.refusal = next(filter(is_refusal, errors), None)
        if errors and not self.refusal:
            raise errors[-1]

    def _require_count(self, count: int) -> None:
        """Raise unless a game has this space's number of players. A fixed parameter may be to blame."""
        if count == self.players:
            return
        per_player = [field.name for field in self.games.model.declared() if field.metadata["per_player"]]
        for name in self.games.fixed.keys() & per_player:
            raise InputError(f"{name} is for {count} players, so min_players and max_players must be {count}")
        raise PluginError(
            f"{self.model_name}: its unknowns for {self.players} players make a game of {count}"
        )

    @cached_property
    def is_empty(self) -> bool:
        return not self.solver.possible([])

    def traced(self, part: str, follow: Callable[[], T]) -> T:
        """Return `follow()`, which uses the tracer. If that refuses, raise `NotProvable` with the user's
        line.

        `part` names the code that is followed, such as "the concept nash".
        """
        self.tracer.start_afresh()
        try:
            return follow()
        except Refusal as refusal:
            running = [(frame.f_code.co_filename, line) for frame, line in walk_tb(refusal.__traceback__)]
            why = refusal.why
            place = _place(refusal.places) or _place(running[::-1])
        except (RecursionError, PathEnds):
            why = "its calls nest too deeply, or none of them ends"
            place = ""
        raise NotProvable(f"{part} cannot be followed for a proof{place}: {why}; {SWEEP_INSTEAD}")

    # Points and their games

    @cached_property
    def places(self) -> dict[int, int]:
        """By the `id` of each term that is just an unknown, where a point has its value."""
        return {id(term): at for at, term in enumerate(self.terms)}

    def value_at(self, thing: Traced, point: Point) -> Traced:
        """What one of the tracer's values is in the game at this point."""
        if type(thing) is Cases:
            holds = self.judge(point)
            thing = next(each for guard, each in thing.options if holds(guard))
        if type(thing) is not Term:
            return thing
        place = self.places.get(id(thing))
        number = self.tracer.algebra.value_at(thing.ratio, point) if place is None else point[place]
        return number.numerator if number.denominator == 1 else number

    def outcomes_at(self, outcomes: Guarded, point: Point) -> set[object]:
        """The values at this point of those outcomes whose conditions are true there."""
        holds = self.judge(point)
        return {self.value_at(outcome, point) for guard, outcome in outcomes if holds(guard)}

    def judge(self, point: Point) -> Callable[[Formula], bool]:
        """A function that says whether a formula is true at this point."""
        return self._at(tuple(point))

    def game_at(self, point: Point) -> Game:
        return self._game_at(tuple(point))

    def _new_game(self, point: Point) -> Game:
        """The real game at a point. Raises `NotProvable` if the model refuses what the assumptions allow."""
        given = (
            symbolic_parameters.filled(self.parameters, lambda thing: self.value_at(thing, point))
            | self.games.fixed
        )
        try:
            game = new_game(self.games.model, payoff=self.games.payoff, welfare=self.games.welfare, **given)
        except InputError as error:
            if len(self.solver.assumed) < 2:  # before `validate` has been followed
                raise
            raise NotProvable(f"the unknowns of {self.model_name} lack a range: {error}") from None
        numbers = self.games.game_class.numbers
        if numbers and self.satisfies(point) and not self.games.game_class.has_the_numbers(game):
            raise NotProvable(
                f"{self.model_name} changes the numbers that it is given, so among cannot be followed for a "
                f"proof, as in {game!r}; {SWEEP_INSTEAD}"
            )
        return game

    def satisfies(self, point: Point, formulas: Sequence[Formula] = ()) -> bool:
        """Whether the point meets all the assumptions, and these formulas too."""
        return all(map(self.judge(point), [*self.solver.assumed, *formulas]))

    def draws(self, seed: int, spread: int) -> Iterator[Point]:
        """Those of a fixed number of random points that meet the assumptions. There may be none."""
        rng = random.Random(seed)
        points = (declared.drawn(self.unknowns, rng, spread, self.value_at) for _ in range(_DRAWS))
        return filter(self.satisfies, points)

    def samples(self, seed: int, count: int = len(_SPREADS)) -> list[Point]:
        """Up to `count` points in small whole numbers, ties included, out of a pool that all seeds share."""
        numbers = [(seed * count + at) % _SAMPLES for at in range(count)]
        for number in set(numbers) - self._samples.keys():
            self._samples[number] = list(islice(self.draws(number, _SPREADS[number % len(_SPREADS)]), 1))
        return [point for number in numbers for point in self._samples[number]] or self.some_point([])

    def some_point(self, formulas: Sequence[Formula]) -> list[Point]:
        """A list of one point at or near which the formulas hold. It is empty unless that comes at once."""
        with suppress(Undecided):
            point = self.solver.point(formulas, glance=True)
            if point is not None:
                point = declared.ranked(self.unknowns, point)
                if self.satisfies(point):
                    return [point]
        return []

    # Symmetry

    @cached_property
    def exchanges(self) -> list[list[int]] | None:
        """For each player but the last, the permutation of the unknowns that swaps it with the next one.

        None unless the space is symmetric in its players. For each swap there must be just one permutation
        that provably keeps the assumptions, and that turns sample games into their renamed versions.
        """
        points = self.samples(1) + self.samples(2)
        most_points = max(
            3, _NUMBERS_COMPARED // self.players**2
        )  # one large game shows as much as many small
        points = points[:most_points]
        to_keep = self._assumptions_that_may_be_asymmetric()
        found = []
        for one in range(self.players - 1):
            order = _neighbours_swapped(self.players, one)
            ways = {
                tuple(way)
                for way in symbolic_parameters.exchanges(self.games.model, self.parameters, self.terms, one)
                if not self.solver.possible([-self.logic.renamed(to_keep, way)])
                and all(self.game_at([p[at] for at in way]) == self.game_at(p).renamed(order) for p in points)
            }
            if len(ways) != 1 or not points or not all(self._treats_alike(p, order) for p in points[:3]):
                return None
            found.append(list(ways.pop()))
        return found

    def _assumptions_that_may_be_asymmetric(self) -> Formula:
        """All but the anonymous bundled filters, which the tests check. A user's word is not taken."""
        formulas = list(self.solver.assumed[:2])  # the ranges and `validate`
        for condition, formula in zip(self.games.game_class.conditions, self.solver.assumed[2:], strict=True):
            if not (condition.anonymous and bundled_original(condition) and bundled_name(self.games.model)):
                formulas.append(formula)
        return self.logic.all(formulas)

    def _treats_alike(self, point: Point, order: Sequence[int]) -> bool:
        """Whether renaming the players of the game at this point keeps what is allowed and what each gets.

        A user's model may give some player a role of its own, and has no way to declare that.
        """
        if bundled_name(self.games.model):
            return True

        def fates(game: Game, partition: Partition, players: Iterable[int]) -> object:
            return None if game.forbidden(partition) else [*map(game.payoff_values(partition).get, players)]

        game = self.game_at(point)
        players = range(self.players)
        renamed = game.renamed(order)
        return all(
            fates(game, each, order) == fates(renamed, each.renamed(order.index), players)
            for each in ticking(islice(partitions_in(game), _PARTITIONS_COMPARED))
        )

    def renamings(self, partition: Partition) -> Iterator[Renaming]:
        """Each swap of two neighbours in each partition of this shape. These generate all renamings."""
        reached = [partition]
        for one in reached:  # the list grows
            for at, way in enumerate(self.exchanges or ()):
                other = one.renamed(_neighbours_swapped(self.players, at).index)
                if other not in reached:
                    reached.append(other)
                yield one, other, way

    def shuffled(self, partition: Partition) -> Renaming:
        """One renaming, drawn at random."""
        places, way = self.random_order(str(partition))
        return partition, partition.renamed(places.index), way

    def random_order(self, seed: str) -> tuple[list[int], list[int]]:
        """A random order of the players, and the permutation of the unknowns that goes with it."""
        assert self.exchanges is not None
        rng = random.Random(seed)
        places = list(range(self.players))
        way = list(range(len(self.terms)))
        # Each player in turn moves forward to a random place, which makes all orders equally likely.
        for last in range(self.players):
            target = rng.randint(0, last)
            for one in reversed(range(target, last)):
                places[one], places[one + 1] = places[one + 1], places[one]
                way = [way[at] for at in self.exchanges[one]]
        return places, way

    def in_order(self, groups: Iterable[Sequence[int]]) -> Formula:
        """A formula that breaks the symmetry within each group of players, to spare the solver.

        For two neighbours in a group, the first unknown that their swap moves must be no less than its image.
        Of the games that differ by a renaming within the groups, the lexicographically greatest satisfies
        this.
        """
        formulas = []
        for group in groups:
            exchanges = self.exchanges
            if not exchanges:
                continue
            for player in group:
                if player + 1 not in group:
                    continue
                way = exchanges[player]
                first = next((at for at, other in enumerate(way) if at != other), None)
                if first is not None:
                    formulas.append(self.tracer.relation(ge, self.terms[first], self.terms[way[first]]))
        return self.logic.all(formulas)


def _neighbours_swapped(players: int, one: int) -> list[int]:
    """The players in order, except that `one` and the next have traded places."""
    return [*range(one), one + 1, one, *range(one + 2, players)]


def _place(places: Sequence[tuple[str, int]]) -> str:
    """For a message: the innermost place in a user's code, and the outermost if that is in another file."""
    theirs = [place for place in places if is_users_file(place[0])]
    if not theirs:
        return ""
    shown = [f"{Path(file).name}, line {line}" for file, line in theirs]
    if theirs[0][0] == theirs[-1][0]:
        return f" ({shown[0]})"
    return f" ({shown[0]}, called from {shown[-1]})"
