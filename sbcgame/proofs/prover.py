"""What all proofs share: a question is split into queries, and each asks the solver for a game."""

import random
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import partial
from math import lcm
from threading import get_ident
from typing import Any

import attrs

from sbcgame import clock
from sbcgame.analysis.question import Question
from sbcgame.caching import cached_per_family, cached_per_space
from sbcgame.errors import InputError, NotProvable
from sbcgame.explaining import explain
from sbcgame.extension.bundled import bundled_name
from sbcgame.extension.bundled_parts import bundled_original
from sbcgame.families.game_class import NoGame
from sbcgame.families.symbolic import SymbolicGames
from sbcgame.games.allowed import definer
from sbcgame.games.caches import allowed_in
from sbcgame.games.game import Game
from sbcgame.games.label_kinds import LABEL_NUMBERS, LabelKinds, ignore_label_numbers, kind_method
from sbcgame.partition import Fragment, Partition
from sbcgame.parts import Concept, Filter, Part
from sbcgame.proofs.labellings import label_kinds_in, labelled_shapes
from sbcgame.proofs.left_behind import allows_every_part
from sbcgame.proofs.locality import CHECKED_PLAYERS, FEW_PLAYERS, defined_at, is_checked_in_depth, shapes
from sbcgame.proofs.query import Answer, Claims, Goal, Query
from sbcgame.symbolic.formulas import smtlib
from sbcgame.symbolic.formulas.logic import FALSE, Formula
from sbcgame.symbolic.formulas.polynomials import Point
from sbcgame.symbolic.formulas.solver import Undecided
from sbcgame.symbolic.tracing.values import Guarded
from sbcgame.text import listed
from sbcgame.translation import unknowns
from sbcgame.translation.cross_check import (
    Translation,
    check_validation,
    cross_check,
    disagreement,
)
from sbcgame.translation.game_tracer import partitions_in
from sbcgame.translation.space import Space

_SAMPLES_FOR_EACH_FORMULA = {True: 3, False: 1}  # by whether a user's code is involved
_LARGEST_WHOLE = 10_000  # in an example; a larger bound finds more whole examples, and takes longer
_GRACE_SECONDS = 2.0  # beyond a time limit, for telling the user that there are no games


@attrs.frozen(slots=False)
class Prover:
    """The base of each kind of question. A subclass says which games it seeks, in formulas and in Python.

    `where` is a filter on partitions. `sources` has the user's code, for a worker on another machine.
    `saving` says that the answers go to a checkpoint, and so need a digest of their formulas.
    """

    games: SymbolicGames
    concepts: tuple[Concept, ...]
    where: Filter | None = None
    sources: Mapping[str, str] = attrs.field(factory=dict, eq=False, kw_only=True)
    saving: bool = attrs.field(default=False, eq=False, kw_only=True)

    # What each kind of prover fills in

    def claims(self, space: Space, partition: Partition, goal: Goal, lemmas: Sequence[Partition]) -> Claims:
        """Formulas, with their meanings, that all hold in any game that meets the goal."""
        raise NotImplementedError

    def objections(self, game: Game, partition: Partition, goal: Goal) -> list[Partition] | None:
        """By the plain definitions: None if the game meets the goal, else partitions that show why not."""
        raise NotImplementedError

    def title(self, goal: Goal) -> str:
        """The game that the goal asks for, in words that can follow "there is no"."""
        raise NotImplementedError

    def widened(self, game: Game, lemmas: tuple[Partition, ...]) -> tuple[Partition, ...]:
        """The lemmas for the next round, after this game has added to them."""
        return lemmas

    def require_games(self) -> None:
        """Raise `NoGame` if the family has no game at all.

        With few players this is quick, so it gets a moment even with no time left.
        """
        grace = _GRACE_SECONDS if self.games.min_players <= CHECKED_PLAYERS else 0
        seconds = max(clock.remaining(), grace)
        with clock.lifted(), clock.limit(seconds):
            if all(self.space(players).is_empty for players in self.games.player_counts):
                why = self.space(self.games.max_players).refusal
                raise NoGame(f"there is no game among {self.games}{f': {why}' if why else ''}")

    def domain(self) -> str:
        """The games in words, with the parameters that the model leaves at their defaults."""
        games = self.games
        first = _spaces(games, get_ident()).get((games.min_players, 0))
        varied = {*games.fixed, *(first.parameters if first else ())}
        usual = {
            f.name: f.default
            for f in games.model.declared()
            if f.name not in varied and f.default not in (None, attrs.NOTHING)
        }
        trusted = self.trusted() if games.max_players > CHECKED_PLAYERS else []
        caveat = f"; beyond {CHECKED_PLAYERS} players, assuming {listed(trusted)}" if trusted else ""
        return attrs.evolve(games, fixed=games.fixed | usual).described_for(*self.parts) + caveat

    def trusted(self) -> list[str]:
        """In words, the user's declarations that a proof about many players assumes and does not check."""
        assumed = []
        if self.declares_symmetry:
            names = self.users_own(*self.parts)
            if names:
                assumed.append(f"the anonymity of {listed(names)}")
        if self._declares_label_kinds:
            names = self.users_own(*self._parts_and_welfare)
            if names:
                assumed.append(f"that {LABEL_NUMBERS} of one kind do not matter to {listed(names)}")
        return assumed

    def users_own(self, *parts: Part) -> list[str]:
        """The names of those `parts` that are not bundled, and the model's if it is not."""
        names = [part.name for part in parts if not bundled_original(part)]
        if not bundled_name(self.games.model):
            names.append(self.games.model.model)
        return names

    # Spaces and partitions

    def space(self, players: int, form: int = 0) -> Space:
        """All the games with so many players and this form of the parameters, made on first use.

        Each thread has its own, as a worker's threads share one prover and a tracer is full of state.
        """
        spaces = _spaces(self.games, get_ident())
        if (players, form) not in spaces:
            for other_form in [key for key in spaces if key[1] and form and key[0] > FEW_PLAYERS]:
                del spaces[other_form]  # there may be thousands
            made = Space(self.games, players, form, self.sources)
            check_validation(made, bool(self.users_own()))
            spaces[players, form] = made
        return spaces[players, form]

    @property
    def question(self) -> tuple[object, ...]:
        """What tells this prover from others about the same games."""
        fields = (
            field.name for field in attrs.fields(type(self)) if field.name != "games" and not field.kw_only
        )
        return type(self).__name__, *(getattr(self, name) for name in fields)

    @property
    def parts(self) -> list[Part]:
        """The parts whose code decides the answer: the payoff rule, the concepts and any filter."""
        return [self.games.payoff, *self.concepts, *filter(None, [self.where])]

    @property
    def declares_symmetry(self) -> bool:
        """Whether all parts declare that the players' numbers play no role."""
        return all(part.anonymous for part in self.parts)

    def is_symmetric(self, space: Space) -> bool:
        """Whether the proof lets one partition of each shape stand for the others in this space."""
        return space.players > FEW_PLAYERS and self.declares_symmetry and space.exchanges is not None

    def partitions(self, space: Space) -> Iterator[Partition]:
        """Those that stand for all: one of each shape, if the players' numbers play no role."""
        if not self.is_symmetric(space):
            return partitions_in(space.game)
        labels = allowed_in(space.game).labels
        if labels:
            return labelled_shapes(shapes(space.players), labels, self.label_kinds(space))
        return shapes(space.players)

    @property
    def _parts_and_welfare(self) -> list[Part]:
        return list(dict.fromkeys([*self.parts, self.games.welfare]))

    @property
    def _declares_label_kinds(self) -> bool:
        is_declared = self.declares_symmetry and kind_method(self.games.model) is not None
        return is_declared and ignore_label_numbers(*self._parts_and_welfare)

    def label_kinds(self, space: Space) -> LabelKinds | None:
        """The interchangeable labels. A user's word is taken only where `trusted` names it."""
        if not (self._declares_label_kinds and self.is_symmetric(space)):
            return None
        if space.players <= CHECKED_PLAYERS and self.users_own(*self._parts_and_welfare):
            return None
        return label_kinds_in(space)

    def spaces(self, players: int) -> Iterator[Space]:
        """One for each form of the parameters that has games."""
        every = (self.space(players, form) for form in range(self.space(players).form_count))
        return (space for space in every if not space.is_empty)

    def queries(
        self,
        players: int,
        goals: Callable[[], Sequence[Goal]],
        partitions: Callable[[int], Iterable[Partition]] | None = None,
    ) -> Iterator[Query]:
        """A query for each space of so many players, and each partition that stands for others there.

        `goals` is called anew for each query, so that a goal that has been met is not asked for again. The
        queries end when none is left. `partitions` replaces the prover's own choice of them.
        """
        for space in self.spaces(players):
            for sample in space.samples(0, 1):
                for part in self.parts:
                    space.game_at(sample).require(part)
                self._notice_the_remainder(space, space.game_at(sample))
            for partition in partitions(players) if partitions else self.partitions(space):
                wanted = tuple(goals())
                if not wanted:
                    return
                yield Query(players, space.form, partition, wanted)

    def _notice_the_remainder(self, space: Space, sample: Game) -> None:
        """Note whether the choice of `remainder` can matter in this space, so that the result says so."""
        noticed = self.games.noticed()
        # What a user's model promises about supersets may depend on the game.
        doubted = not bundled_name(definer(self.games.model, "forbids_supersets"))
        may_matter = allowed_in(space.game if doubted else sample).remainder_matters
        if may_matter and not noticed.remainder_matters:
            noticed.remainder_matters = not allows_every_part(space)

    def renaming(self, space: Space, partition: Partition) -> Claims:
        """In a symmetric space, a claim that spares the solver games that differ only by a renaming."""
        if not self.is_symmetric(space):
            return []
        meaning = "the players within a coalition are in order, as a renaming can make them"
        return [(meaning, space.in_order(partition))]

    # Formulas, each compared with the plain definition when it is made

    def stable(self, space: Space, concept: Concept, partition: Partition) -> Formula:
        """The checked formula for the games in which the partition is allowed and stable."""

        def plainly(game: Game, given: Partition) -> bool:
            return is_stable(game, concept, given)

        return self.formula(space, concept, partition, partial(space.tracer.stable, concept), plainly)

    def passes(self, space: Space, partition: Partition, where: Filter) -> Formula:
        """When the partition is allowed and passes the filter."""
        tracer = space.tracer

        def follow(partition: Partition) -> Formula:
            allowed = tracer.allowed(partition)
            if allowed == FALSE:
                return FALSE
            passing = tracer.where(allowed, lambda: tracer.truth(tracer.call(where, space.game, partition)))
            return space.logic.all([allowed, passing])

        return self.formula(
            space, where, partition, follow, lambda g, p: not g.forbidden(p) and bool(where(g, p))
        )

    def formula(
        self,
        space: Space,
        part: Part,
        partition: Partition,
        follow: Callable[[Partition], Formula],
        plainly: Callable[[Game, Partition], bool],
    ) -> Formula:
        """The formula for the games in which `part` accepts the partition, checked once and then remembered.

        `follow` traces it, and `plainly` gives the same verdict in Python for one game. Raises `NotProvable`
        if the two differ, or if a user's part is not as anonymous as it declares.
        """

        def plain_outcomes(game: Game, given: Partition) -> list[bool]:
            return [True] if plainly(game, given) else []

        checked = _checked_formulas(space, part, self.is_symmetric(space))
        if partition not in checked:
            traced = partial(self.unchecked, space, part, follow)
            made = traced(partition)
            self.verify_translation(space, part, partition, [(made, True)], plain_outcomes)
            doubted = self.is_symmetric(space) and self.users_own(part, self.games.payoff)
            if doubted and self.is_checked_in_depth(space.players, partition):
                self._require_anonymous(space, part, partition, traced)
            checked[partition] = made
        return checked[partition]

    def is_checked_in_depth(self, players: int, partition: Partition) -> bool:
        """Whether the formulas for this partition get the expensive checks. A subclass may choose fewer."""
        return is_checked_in_depth(players, partition)

    def unchecked(
        self, space: Space, part: Part, follow: Callable[[Partition], Formula], partition: Partition
    ) -> Formula:
        """The formula that `follow` traces, not compared with Python. No proof may rest on it."""
        known = _traced_formulas(space, part)
        if partition not in known:
            what = f"the {part.noun} {part.name}"
            known[partition] = space.traced(what, partial(follow, partition))
        return known[partition]

    def _require_anonymous(
        self, space: Space, part: Part, partition: Partition, traced: Callable[[Partition], Formula]
    ) -> None:
        """Raise `NotProvable` if the solver finds a game in which a renaming changes the part's verdict.

        With few players it tries renamings that make up all others, and with more a random one.
        """
        checked = _renamings_checked(space, part)
        is_exhaustive = space.players <= CHECKED_PLAYERS
        renamings = space.renamings(partition) if is_exhaustive else [space.shuffled(partition)]
        for one, other, way in renamings:
            if (one, other, tuple(way)) in checked:
                continue
            own = traced(one)
            renamed = space.logic.renamed(traced(other), way)
            if renamed != own and (space.some_point([own, -renamed]) or space.some_point([renamed, -own])):
                raise self._not_anonymous(part, f"{one} differs from {other} in some renamed game")
            checked.add((one, other, tuple(way)))
            if is_exhaustive:  # an exchange of two players is its own inverse
                checked.add((other, one, tuple(way)))

    def _not_anonymous(self, part: Part, evidence: str) -> NotProvable:
        """Log that a declaration of anonymity is wrong, and return the error for the caller to raise."""
        who = f"the {part.noun} {part.name} or the payoff rule"
        model = "" if bundled_name(self.games.model) else ", or the model's `renamed`"
        error = NotProvable(f"{who} declares anonymous=True, but {evidence}; correct the declaration{model}")
        explain(
            "bounded proof", f"the check that {part.name}{defined_at(part)} is anonymous", f"fails: {error}"
        )
        return error

    def verify_translation(
        self,
        space: Space,
        part: Part,
        partition: Partition,
        outcomes: Guarded,
        plainly: Callable[[Game, Partition], Collection[object]],
        what: str = "",
    ) -> None:
        """Check that the traced `outcomes` agree with running the code in Python, which `plainly` does.

        Sample games come first, so that a bug in the user's code shows its own traceback. The second
        translation follows. Raises NotProvable, naming a game on which the two differ.
        """
        rng = random.Random(str(partition))
        what = what or f"the {part.noun} {part.name}"
        by_a_user = bool(self.users_own(part, self.games.payoff, self.games.welfare))

        def holds_renamed(point: Point) -> None:
            """Raise unless Python gives the traced outcomes also after a random renaming of the players."""
            game = space.game_at(point)
            order = rng.sample(range(space.players), space.players)
            renamed = game.renamed(order), partition.renamed(order.index)
            if set(plainly(*renamed)) != space.outcomes_at(outcomes, point):
                raise self._not_anonymous(
                    part, f"{partition} in {game!r} differs from {renamed[1]} in {renamed[0]!r}"
                )

        symmetric = self.is_symmetric(space) and type(partition) is not Fragment
        for point in space.samples(rng.randrange(12), _SAMPLES_FOR_EACH_FORMULA[by_a_user]):
            game = space.game_at(point)
            if set(_noted(game, plainly, game, partition)) != space.outcomes_at(outcomes, point):
                raise disagreement(what, game, partition)
            if symmetric:
                holds_renamed(point)
        translation = Translation(what, partition, outcomes, lambda game: plainly(game, partition), by_a_user)
        translation = translation._replace(in_depth=self.is_checked_in_depth(space.players, partition))
        if symmetric and by_a_user:
            cross_check(space, translation, holds_renamed)
        else:
            cross_check(space, translation)

    # Answering

    def fresh_space(self, query: Query) -> Space:
        """The query's space, after its solver and tracer have dropped what earlier queries left."""
        space = self.space(query.players, query.form)
        space.solver.forget()
        space.tracer.forget_moves()
        return space

    def answer(self, query: Query) -> list[Answer]:
        """An answer for each goal of the query. This is what a worker runs."""
        return [self.answer_to(self.fresh_space(query), query, goal) for goal in query.goals]

    def _claims(self, space: Space, partition: Partition, goal: Goal, answer: Answer) -> Claims:
        """The `claims` with the answer's lemmas, and that ranks leave no gaps if the answer needed that."""
        claims = self.claims(space, partition, goal, answer.lemmas)
        if answer.exact:
            return [*claims, ("ranks leave no gaps", unknowns.without_gaps(space.unknowns))]
        return claims

    def without_a_game(self, space: Space, partition: Partition, goal: Goal, answer: Answer) -> Answer:
        """Complete an answer "none": with how fully it was checked, and for a checkpoint its digest."""
        claims = self._claims(space, partition, goal, answer) if self.saving else []
        digest = space.logic.digest([*space.solver.assumed, *(f for _, f in claims)]) if claims else ""
        return answer._replace(digest=digest, fully_checked=space.fully_checked)

    def _still_standing(self, space: Space, partition: Partition, goal: Goal, saved: Answer) -> Answer | None:
        """A checkpoint's answer if it is valid for today's code, and else None.

        A saved game must still meet the goal, and a saved proof must be about the same formulas.
        """
        if saved.status == "found":
            formulas = [formula for _, formula in self.claims(space, partition, goal, ())]
            if len(saved.point) != len(space.terms) or not space.satisfies(saved.point, formulas):
                return None
            return saved if self.objections(space.game_at(saved.point), partition, goal) is None else None
        try:
            fits = all(space.game.partition(lemma) == lemma for lemma in saved.lemmas)
        except InputError:
            return None
        if not fits or not saved.digest:
            return None
        today = self.without_a_game(space, partition, goal, saved)
        return today if today.digest == saved.digest else None

    def answer_to(self, space: Space, query: Query, goal: Goal) -> Answer:
        """Find a game that meets the goal, or prove that there is none.

        The plain definitions judge each game that the solver proposes. Where they object, the partitions that
        they name become lemmas, and the solver is asked again.
        """
        saved = dict(query.saved).get(goal)
        if saved is not None:
            standing = self._still_standing(space, query.partition, goal, saved)
            if standing is not None:
                return standing
        answer = Answer("none", lemmas=query.lemmas)
        while True:
            formulas = [formula for _, formula in self._claims(space, query.partition, goal, answer)]
            found = None
            try:
                if space.logic.all(formulas) != FALSE:
                    found = _point(space, formulas, query.smallest)
            except Undecided:
                return Answer("unknown")
            if found is None:
                return self.without_a_game(space, query.partition, goal, answer)
            point = unknowns.ranked(space.unknowns, found)
            if not space.satisfies(point, formulas):
                if point != found and not answer.exact:  # closing the gaps between ranks has spoilt it
                    answer = answer._replace(exact=True)
                    continue
                return Answer("unknown")  # the solver's game has an irrational parameter
            game = space.game_at(point)
            objections = _noted(game, self.objections, game, query.partition, goal)
            if objections is None:
                return answer._replace(status="found", point=point)
            new = [partition for partition in objections if partition not in answer.lemmas]
            if not new:  # the formulas already claim what the definitions deny
                raise disagreement(
                    " or ".join(f"the {part.noun} {part.name}" for part in self.parts), game, query.partition
                )
            answer = answer._replace(lemmas=self.widened(game, (*answer.lemmas, *new)))

    def script(self, query: Query, goal: Goal, answer: Answer) -> str:
        """The query that had no game, for another solver."""
        space = self.space(query.players, query.form)
        ranges = space.assumptions
        form = f", form {query.form + 1} of the parameters" if space.form_count > 1 else ""
        place = f"{'coalitions' if type(query.partition) is Fragment else 'partition'} {query.partition}"
        title = f"{query.players} players{form}, {place}: there is no {self.title(goal)}"
        return smtlib.script(
            space.logic, space.names, title, [*ranges, *self._claims(space, query.partition, goal, answer)]
        )


def _point(space: Space, formulas: list[Formula], smallest: bool) -> Point | None:
    """A point at which the formulas hold: whole if scaling gives one, and if asked the `smallest` such."""
    point = space.solver.point(formulas)
    if point is None:
        return None
    scale = lcm(*(Fraction(number).denominator for number in point))
    scaled = [int(number * scale) for number in point]
    whole = space.satisfies(scaled, formulas)  # a concept may compare a gain with a constant
    if not smallest:
        return scaled if whole else point
    largest = min(_LARGEST_WHOLE, max([1, *map(abs, scaled)])) if whole else _LARGEST_WHOLE
    found = space.solver.smallest_whole_point(formulas, largest)
    return scaled if found is None and whole else found


def _noted(game: Game, function: Callable[..., Any], *arguments: object) -> Any:
    """Call the function. An error that it raises gets a note that names the game."""
    try:
        return function(*arguments)
    except Exception as error:
        error.add_note(f"in {game!r}")
        raise


def is_stable(game: Game, concept: Concept, partition: Partition) -> bool:
    """Whether the partition is allowed and stable, by the concept's definition and without shortcuts."""
    return not game.forbidden(partition) and Question(game, concept, False).holds_by_definition(partition)


@cached_per_family
def _spaces(games: SymbolicGames, thread: int) -> dict[tuple[int, int], Space]:
    """The spaces that a thread has made, by their number of players and their form."""
    return {}


@cached_per_space
def _traced_formulas(space: Space, part: Part) -> dict[Partition, Formula]:
    """When the part accepts each partition, by the tracer's word alone."""
    return {}


@cached_per_space
def _checked_formulas(space: Space, part: Part, symmetric: bool) -> dict[Partition, Formula]:
    """Those of `_traced_formulas` that have passed their checks, which are more in a symmetric space."""
    return {}


@cached_per_space
def _renamings_checked(space: Space, part: Part) -> set[tuple[Partition, Partition, tuple[int, ...]]]:
    """Pairs of partitions that the part was shown to treat alike, each with the renaming between them."""
    return set()
