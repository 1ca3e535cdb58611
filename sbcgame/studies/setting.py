"""The games of a study, as a proof, a sweep and the conformance kit each want them."""

from collections.abc import Iterable
from functools import cached_property
from typing import cast

import attrs

from sbcgame.caching import Cache
from sbcgame.errors import unknown_name
from sbcgame.families.bounds import bounds_of, has_own, whole_from
from sbcgame.families.family import Family, all_games
from sbcgame.families.game_class import class_terms_of, take_class
from sbcgame.families.sample import random_games
from sbcgame.families.symbolic import SymbolicGames, switches_of, symbolic_games
from sbcgame.families.wording import Wording, settings
from sbcgame.games.constraints import constraints_for
from sbcgame.games.game import Game
from sbcgame.parameters import Parameters
from sbcgame.parts import PayoffRule, WelfareFunction

# Games in a sample. More refute more, and make each step of a sweep longer.
_SAMPLE = 100
_SMALL_SAMPLE = 30
_PLAYERS_OF_A_SPECIMEN = 3


@attrs.frozen(slots=False, eq=False)
class Setting:
    """The games that a study is about: a model with a payoff rule, a welfare function and `terms`.

    The terms are the model's switches, bounds and parameters. Each method takes those that it knows.
    """

    model: type[Game]
    payoff: PayoffRule
    welfare: WelfareFunction
    terms: Parameters
    sampled: bool = False  # whether a sweep takes a sample even where the model has a family

    def __attrs_post_init__(self) -> None:
        """Refuse a term that none of the model's ways to make games knows."""
        known = {
            *self._fixable,
            *switches_of(self.model),
            *bounds_of(self.model.family),
            *bounds_of(self.model.strategy),
        }
        for name in self.terms.keys() - known:
            raise unknown_name(f"{self.model.model} switch or bound", name, known)

    @property
    def _fixable(self) -> list[str]:
        """The terms that every way to make games takes: parameters, constraints and classes of games."""
        own = (field.name for field in self.model.declared())
        return [*own, *constraints_for(self.model), *class_terms_of(self.model)]

    def _for(self, *names: str) -> Parameters:
        """The arguments for making games: the terms of these `names`, and the fixable ones."""
        given = {name: self.terms[name] for name in self.terms.keys() & {*names, *self._fixable}}
        return {"payoff": self.payoff, "welfare": self.welfare, **dict(sorted(given.items()))}

    @cached_property
    def _work(self) -> Cache:
        """What the study's questions share: the work of their proofs, and their samples."""
        return {}

    def symbolic(self, players: int) -> SymbolicGames:
        """The games of up to so many `players`, for a proof. Each proof builds on those before it."""
        return attrs.evolve(
            symbolic_games(self.model, players, **self._for(*switches_of(self.model))), shared=self._work
        )

    @property
    def sample_terms(self) -> Parameters:
        """The arguments for `random_games`."""
        source = self.model.strategy if has_own(self.model, "strategy") else self.model.family
        return self._for(*bounds_of(source))

    @property
    def _is_exhaustive(self) -> bool:
        return has_own(self.model, "family") and not self.sampled

    def swept(self, players: int) -> Iterable[Game]:
        """The games of up to so many `players` for a sweep: the model's whole family, or else a sample.

        A sample is drawn once for all questions, and not shrunk, as the study goes upwards anyway.
        """
        if self._is_exhaustive:
            return all_games(self.model, players, **self._for(*bounds_of(self.model.family)))
        key = (random_games, players)
        if key not in self._work:
            self._work[key] = list(self._sample(players))
        return cast(list[Game], self._work[key])

    def _sample(self, players: int) -> Family:
        return random_games(self.model, players, examples=_SAMPLE, **self.sample_terms)

    def described(self, players: int, domain: str) -> str:
        """A sweep's games in words. Its own `domain` will not do for a sample, given to it as a list."""
        return domain if self._is_exhaustive else str(self._sample(players))

    @cached_property
    def specimen(self) -> Game | None:
        """One game, to ask which concepts apply."""
        if has_own(self.model, "family") or has_own(self.model, "strategy"):
            return next(iter(self.swept(_PLAYERS_OF_A_SPECIMEN)), None)
        return None

    def large_specimen(self, players: int) -> Game:
        """A game with up to so many players, and as many as a small sample has."""
        sample = random_games(self.model, players, examples=_SMALL_SAMPLE, **self.sample_terms)
        return max(sample, key=lambda game: game.player_count)

    def __str__(self) -> str:
        rest = dict(self.terms)
        switches = switches_of(self.model)
        games = f"{self.model.model} games"
        game_class = take_class(self.model, rest)
        if game_class or rest.keys() & switches.keys():
            chosen = {name: whole_from(name, rest.pop(name, usual)) for name, usual in switches.items()}
            method = "unknowns" if hasattr(self.model, "unknowns") else ""
            games = Wording(self.model, method, chosen, game_class, rest).games()
        return f"{games} ({settings(self.model, rest, self.payoff, self.welfare)})"
