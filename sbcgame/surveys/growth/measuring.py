"""The value of each member of a family."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

import attrs

from sbcgame import clock
from sbcgame.analysis.question import Question
from sbcgame.errors import InputError, OutOfTime, excerpt
from sbcgame.extension.bundled import bundled_name
from sbcgame.extension.bundled_parts import bundled_original
from sbcgame.games.game import Game
from sbcgame.games.symmetry import symmetry_of
from sbcgame.parts import Concept, Filter
from sbcgame.results.finding import path_terms
from sbcgame.results.growth.members import GrowthGoal, Member
from sbcgame.surveys.hunts.pricing import one_price
from sbcgame.surveys.sweeps.batches import trying
from sbcgame.surveys.sweeps.improving_paths import ImprovingPaths

# Of the time left, for each member that the first round left open. The smaller go first, as they are cheaper.
_SHARE_OF_A_SECOND_TRY = 0.6


@attrs.define
class Measure:
    """What is asked of each member. It remembers whether any answer took a user's moves to be anonymous."""

    goal: GrowthGoal
    concept: Concept
    where: Filter | None = None
    best_response: bool = False
    shortcuts: bool = True
    trusted_moves: bool = attrs.field(default=False, init=False)

    def member(self, k: int, game: Game, seconds: float | None) -> Member:
        """What the time leaves open is marked so."""
        with trying(game):
            if self.goal != "longest-path":
                prices = one_price(self.goal, self.concept, game, self.shortcuts, seconds)
                return Member.priced(self.goal, k, game, prices)
            with suppress(OutOfTime), clock.limit(seconds):
                question = Question.about(game, self.concept, self.shortcuts)
                run, trusting = ImprovingPaths(question, self.where, self.best_response).longest_and_trust()
                self.trusted_moves |= trusting
                return Member(self.goal, k, game, "undefined" if run is None else "proven", run)
        return Member(self.goal, k, game, "out of time")

    def notes(self, game: Game | None) -> Iterator[str]:
        """Sentences on which paths count, and on what the values take on trust in games like this one."""
        paths = path_terms(self.where, self.best_response)
        if paths:
            yield f"Paths: {'; '.join(paths)}."
        if self.trusted_moves:
            yield "The values assume that no move depends on the players' numbers."
        parts = [self.concept] if game is None else [self.concept, game.payoff_rule, game.welfare_function]
        for part in parts:
            declared = [name for name in ("anonymous", "locality", "additive") if getattr(part, name, None)]
            if declared and not bundled_original(part):
                yield f"The values assume what the {part.noun} {part.name} declares: {', '.join(declared)}."
        if game is not None and not bundled_name(type(game)) and not symmetry_of(game, self.concept).trivial:
            yield f"The values assume that players of one kind are interchangeable in the model {game.model}."


def computed_members(measure: Measure, family: Callable[[int], Game], ks: Sequence[int]) -> Iterator[Member]:
    """Each member in its share of the time, and then again those that stayed open. The later one counts."""
    still_open = []
    for done, k in enumerate(ks):
        if clock.remaining() == 0:
            break
        clock.report(f"member {k}")
        with suppress(OutOfTime):
            game = _made(family, k)
            member = measure.member(k, game, clock.remaining() / (len(ks) - done))
            yield member
            if member.is_open:
                still_open.append((k, game))
    for k, game in still_open:
        if clock.remaining() == 0:
            break
        clock.report(f"member {k}, again")
        share = 1 if k == still_open[-1][0] else _SHARE_OF_A_SECOND_TRY
        yield measure.member(k, game, clock.remaining() * share)


def _made(family: Callable[[int], Game], k: int) -> Game:
    try:
        game = family(k)
    except Exception as error:
        error.add_note(f"in member {k} of the family")
        raise
    if not isinstance(game, Game):
        raise InputError(f"a family must return a game, but for k = {k} it gave {excerpt(game)}")
    return game
