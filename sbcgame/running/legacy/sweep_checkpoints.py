"""Resuming a sweep from a checkpoint of version 1 or 2."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from hashlib import sha256
from itertools import islice
from typing import TypeAlias

import attrs

from sbcgame.families.family import Family
from sbcgame.families.hypothesis_draws import draw
from sbcgame.families.orders import identity
from sbcgame.families.sample import Sample
from sbcgame.games.caches import allowed_in
from sbcgame.games.game import Game
from sbcgame.parameters import Parameters
from sbcgame.running.checkpoint import Checkpoint
from sbcgame.running.legacy.first_fingerprints import RECORDED, recognise
from sbcgame.running.legacy.restored_games import other_games

Member: TypeAlias = Game | Parameters


@attrs.frozen
class EarlierSweep:
    """Matches an old checkpoint with today's sweep.

    `task` and `terms` are the probe's. `given` is the user's family, and `family` the one that is swept.
    """

    checkpoint: Checkpoint
    task: str
    terms: Mapping[str, object]
    given: Family | None
    family: Family | None
    game: Callable[[Member], Game]

    def holding(self, members: Iterator[Member], done: int, holders: list[int]) -> Iterator[bool]:
        """For each of the `members` that the file has finished, whether it may hold a record."""
        if self.checkpoint.saved["version"] == 1:
            finished = self._of_version_1(members, done)
        else:
            self.checkpoint.require_same_work()
            finished = enumerate(islice(members, done))
        for position, member in finished:  # the games were not tried under the other remainder
            yield allowed_in(self.game(member)).remainder_matters or position in holders

    def _of_version_1(self, members: Iterator[Member], done: int) -> Iterator[tuple[int, Member]]:
        """Each game that a file of version 1 has finished, once, with its position in that file.

        The games are gone through as release 0.1.0 listed them, in step with today's `members`. If they match
        the saved digest, that is replaced with today's. If not, `InputError` says why.
        """
        checkpoint = self.checkpoint
        given = self.given
        family = self.family
        release = recognise(str(checkpoint.saved["sweep"]), self.task, self.terms, given)
        if release is None:
            raise checkpoint.foreign(
                "its concepts, their code, the family or the options differ. Release 0.1.0 saved it; "
                f"that can also look so if it ran on other than {RECORDED}"
            )
        old_digest = sha256()
        new_digest = sha256()
        seen: set[Hashable] = set()
        upcoming: list[Member] = []  # today's next member, once it is taken and until it is matched
        as_listed_then = members if given is None else _as_counted(given)
        for position, member in enumerate(islice(as_listed_then, done)):
            text = release(member)
            old_digest.update(text.encode())
            game = self.game(member)
            if self.terms.get("best_response") and any(len(owned) > 1 for owned in game.agents or ()):
                raise checkpoint.outdated("an owner's best response is the best of all its moves")
            if family is not None:
                upcoming = upcoming or list(islice(members, 1))
                if list(map(release, upcoming)) != [text]:
                    if identity(game) in seen:  # the release counted this game twice
                        continue
                    if family.corrections and not family.every_order:
                        raise other_games(checkpoint, family)
                    raise checkpoint.outdated("the sweep goes through every order of the players")
                if family.fixed or isinstance(family, Sample):
                    seen.add(identity(game))
                member = upcoming.pop()
            new_digest.update(checkpoint.fingerprint(member).encode())
            yield position, member
        if old_digest.hexdigest() != checkpoint.saved["games"]:
            if isinstance(given, Sample):
                raise checkpoint.outdated("the seed alone fixes a sample, whatever modules are imported")
            raise checkpoint.foreign("its games differ")
        checkpoint.saved["games"] = new_digest.hexdigest()


def _as_counted(family: Family) -> Iterator[Member]:
    """The games as the model lists or draws them, with any that it gives twice."""
    if not isinstance(family, Sample):
        return family._from_model()
    drawn: dict[str, Parameters] = {}

    def note(member: Parameters) -> bool:
        drawn.setdefault(repr(member), member)
        return False  # so that the drawing goes on

    draw(family._models_strategy, family.seed, family.examples, note)
    return iter(drawn.values())
