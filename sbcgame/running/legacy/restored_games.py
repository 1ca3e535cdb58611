"""Telling why a checkpoint's games differ, where a family has games that it left out up to release 0.3.0."""

from sbcgame.errors import InputError
from sbcgame.families.family import Family
from sbcgame.running.checkpoint import Checkpoint

_KEY = "restored"


def corrections_made(family: Family | None) -> dict[str, object]:
    """The entry by which a new checkpoint shows that its family had the games that 0.3.0 left out."""
    if family is None or not family.corrections:
        return {}
    return {_KEY: True}


def other_games(checkpoint: Checkpoint, family: Family | None) -> InputError:
    """The error for a checkpoint of this work whose games are not the first of the family's."""
    if family is None or not family.corrections or checkpoint.saved.get(_KEY):
        return checkpoint.foreign("its games differ")
    return checkpoint.outdated("it also goes through " + " and ".join(family.corrections))
