"""Which of the paper's implications and existence results survive under a payoff rule."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import cast

import attrs

import sbcgame
from sbcgame import Game, Partition, clock
from sbcgame.exact import to_text
from sbcgame.parts import Function
from sbcgame.registry import current_registry
from sbcgame_sbc.model import CoveringGame
from sbcgame_sbc.requirements import no_leftover, rational, reasonable

__all__ = ["Counterexample", "Survival", "survival"]

_GIVEN = "the games given"
# The concepts for which the claim is tested that some equilibrium is optimal.
_WITH_OPTIMUM = ["ne", "fne1", "fne2", "fne3", "msne"]
_CONCEPTS = [*_WITH_OPTIMUM, "sne"]
_ARROWS = ["sne fne3", "fne3 fne2", "fne2 fne1", "sne msne", "msne fne1", "sne ne"]  # premise, conclusion


@attrs.frozen
class Counterexample:
    """A game that refutes a claim. `partition` is None where the fault is that no equilibrium exists.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[1], volume=2)
    >>> Counterexample(game, None, "no ne exists").reason
    'no ne exists'
    """

    game: Game
    partition: Partition | None
    reason: str


@attrs.frozen
class Survival:
    """For each claim its smallest counterexample, or None if it is unrefuted on these `games` games.

    >>> import sbcgame
    >>> result = survival(sbcgame.all_games("sbc", 3, max_volume=3))
    >>> result.claims["ne exists"] is None
    True
    """

    games: int
    claims: dict[str, Counterexample | None]
    domain: str = attrs.field(default=_GIVEN, eq=False)
    stopped: bool = False


class _Case:
    """One game, with each concept's equilibria by its definition.

    Each method tests one claim in this game, and returns a counterexample, or None if the claim holds.
    """

    def __init__(self, game: CoveringGame) -> None:
        concepts = {name: current_registry().get("concept", name) for name in _CONCEPTS}
        for concept in concepts.values():
            game.require(concept)
        symmetric = bool(game.payoff_rule.anonymous and game.welfare_function.anonymous)
        self.game = game
        self.partitions = list(sbcgame.partitions(game, up_to_symmetry=symmetric))
        admitted = {
            requirement: [partition for partition in self.partitions if not requirement(game, partition)]
            for requirement in (reasonable, rational)
        }
        self.stable: dict[str, list[Partition]] = {}
        for name, concept in concepts.items():
            candidates = admitted[cast(Function, concept.requires)]
            self.stable[name] = [each for each in candidates if next(concept(game, each), None) is None]
        self.welfare = {partition: game.welfare_value(partition) for partition in self.partitions}

    def implies(self, premise: str, conclusion: str, *, leftover: bool = True) -> Counterexample | None:
        """Each equilibrium of `premise` is one of `conclusion`.

        If `leftover` is false, the claim is only about the partitions that pass `no_leftover`.
        """
        for partition in self.stable[premise]:
            if partition not in self.stable[conclusion] and (leftover or no_leftover(self.game, partition)):
                verdict = sbcgame.check(self.game, partition, conclusion, shortcuts=False)
                return Counterexample(self.game, partition, f"stable under {premise}, but {verdict}")
        return None

    def exists(self, concept: str) -> Counterexample | None:
        """The concept has an equilibrium."""
        if self.stable[concept]:
            return None
        return Counterexample(self.game, None, f"no {concept} exists")

    def reaches_optimum(self, concept: str) -> Counterexample | None:
        """Some equilibrium of the concept has the best welfare of all partitions."""
        if not self.stable[concept]:
            return self.exists(concept)
        pick = min if self.game.welfare_function.cost else max
        best = pick(self.stable[concept], key=self.welfare.__getitem__)
        top = pick(self.welfare, key=self.welfare.__getitem__)
        if self.welfare[best] == self.welfare[top]:
            return None
        reached = to_text(self.welfare[best])
        most = to_text(self.welfare[top])
        reason = f"the best {concept} has welfare {reached}, but {top} has {most}"
        return Counterexample(self.game, best, reason)


_CLAIMS: dict[str, Callable[[_Case], Counterexample | None]] = {
    **{
        f"{one} => {other}": partial(_Case.implies, premise=one, conclusion=other)
        for one, other in map(str.split, _ARROWS)
    },
    "sne => ne, no leftover": partial(_Case.implies, premise="sne", conclusion="ne", leftover=False),
    **{f"{name} exists": partial(_Case.exists, concept=name) for name in _CONCEPTS},
    **{f"optimal {name} exists": partial(_Case.reaches_optimum, concept=name) for name in _WITH_OPTIMUM},
}


def survival(games: Iterable[CoveringGame], time_limit: float | None = None) -> Survival:
    """Test each claim on small covering games, such as `all_games("sbc", 5, payoff="equal")`.

    After `time_limit` seconds the result covers the games that were finished, and is marked `stopped`.

    >>> import sbcgame
    >>> survival(sbcgame.all_games("sbc", 3, max_volume=3)).games
    12
    """
    found: dict[str, Counterexample | None] = dict.fromkeys(_CLAIMS)
    count = 0
    is_family = hasattr(games, "every_order")  # which, unlike a list, can describe itself
    domain = str(games) if is_family else _GIVEN
    try:
        with clock.limit(time_limit):
            for game in games:
                clock.report(f"{game.payoff_rule.name}, game {count + 1:,}")
                case = _Case(game)
                for claim, refute in _CLAIMS.items():
                    known = found[claim]
                    if known is None or game.complexity() < known.game.complexity():
                        found[claim] = refute(case) or known
                count += 1
    except sbcgame.OutOfTime:
        if time_limit is None or not count:
            raise
        return Survival(count, found, f"the first of {domain}", stopped=True)
    if not count:
        raise sbcgame.InputError("there is no game to test; raise the bounds")
    return Survival(count, found, domain)
