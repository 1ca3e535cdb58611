"""Run a probe over games, and keep for each of its keys the game that ranks lowest.

A key is something to look for, such as a counterexample to one implication. Its lowest rank so far is its
record, and the game that has it is its holder. Ties go to the earlier game, so the result does not depend on
how the games are shared out.
"""

import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import Executor
from functools import partial
from hashlib import sha256
from itertools import tee
from time import perf_counter
from typing import Any, ClassVar, NamedTuple, Protocol, TypeAlias

import attrs

from sbcgame import clock
from sbcgame.analysis.remainder import with_other_remainder
from sbcgame.errors import OutOfTime
from sbcgame.families.family import Family
from sbcgame.families.orders import identity
from sbcgame.families.sample import Sample
from sbcgame.games.caches import allowed_in
from sbcgame.games.game import Game
from sbcgame.parameters import Parameters
from sbcgame.parts import Concept, Part
from sbcgame.results.proof import OUT_OF_TIME, remainder_term
from sbcgame.running.checkpoint import Checkpoint
from sbcgame.running.executors import DaskClient, Workers, workers
from sbcgame.running.fingerprint import given_fields
from sbcgame.running.legacy.restored_games import corrections_made, other_games
from sbcgame.running.legacy.sweep_checkpoints import EarlierSweep
from sbcgame.surveys.sweeps.batches import Batches, Member, as_family, game_of, no_game, trying

Rank: TypeAlias = tuple[object, ...]
Records: TypeAlias = dict[Hashable, tuple[Rank, int]]
"""The lowest rank under each key, and the position of the game that has it."""


class Probe(Protocol):
    """What a sweep asks of each game.

    It is an attrs instance. A checkpoint knows it by `task` and its fields, so a new field needs a default.
    """

    task: ClassVar[str]

    @property
    def parts(self) -> Sequence[Part]:
        """The concepts and filters that it calls."""

    @property
    def moving(self) -> Concept | None:
        """The concept whose moves it follows, if it does."""

    def __call__(self, game: Game) -> Mapping[Hashable, Rank]:
        """The game's rank under each key for which it is a candidate."""

    def answer(self, ranks: Mapping[Hashable, Rank]) -> Any:
        """What a result with these lowest ranks says, apart from its examples."""


@attrs.frozen
class SweepResult:
    """How many games were tried, which in words, and for each key of the probe its best game and rank."""

    count: int
    domain: str
    holders: dict[Hashable, Game]
    ranks: dict[Hashable, Rank]
    stopped: str | None
    remainder_decided: bool
    in_one_order: bool
    """Whether each game stood for all those that differ from it by the order of the players."""


class _Otherwise(NamedTuple):
    """A key of the probe's, for the games under their other `remainder`. None marks a game in which the
    remainder can matter; its rank says whether the game could be tried so, and whether it is free."""

    key: Hashable


Start: TypeAlias = Callable[[Probe], SweepResult]
"""Runs a sweep with this probe, over games and workers that are chosen already."""


@attrs.frozen
class _Job:
    """What a worker needs to probe a batch of games. `family` is None if the user gave the games."""

    probe: Probe
    family: Family | None

    def game(self, member: Member) -> Game:
        return game_of(self.family, member)

    def run(self, members: list[Member]) -> tuple[Records, float]:
        """The records among these members, and the seconds that they took.

        Where the choice of `remainder` can matter, each game is probed under the other choice too.
        """
        start = perf_counter()
        records: Records = {}
        for position, member in enumerate(members):
            game = self.game(member)
            with trying(game):
                ranks = self.probe(game)
                others = self._otherwise(game) if allowed_in(game).remainder_matters else None
            if others is not None:
                ranks = {**ranks, **{_Otherwise(key): rank for key, rank in others.items()}}
            elif self.family is None or self.family.fixed or allowed_in(game).by_model:
                # It cannot matter in this game but may in others, so this one counts under both choices.
                ranks = {**ranks, **{_Otherwise(key): rank for key, rank in ranks.items()}}
            for key, rank in ranks.items():
                if key not in records or rank < records[key][0]:
                    records[key] = (rank, position)
        return records, perf_counter() - start

    def _otherwise(self, game: Game) -> dict[Hashable, Rank]:
        """The game's ranks under its other `remainder`, with the mark that `_Otherwise` describes."""
        free = allowed_in(game).free
        try:
            return {**self.probe(with_other_remainder(game)), None: (True, free)}
        except OutOfTime:
            raise
        except Exception:  # a model may be unable to pay a coalition that it forbids
            return {None: (False, free)}


class _Sweep:
    """A sweep under way: how many games are `done`, and each key's rank, position and member.

    A checkpoint saves only the holders' positions and a digest of the games so far. Resuming probes those
    holders again.
    """

    def __init__(self, job: _Job, members: Iterator[Member], checkpoint: Checkpoint | None) -> None:
        self.job = job
        self.members = members
        self.checkpoint = checkpoint
        self.done = 0
        self.digest = sha256()
        self.records: dict[Hashable, tuple[Rank, int, Member]] = {}

    def _keep(self, found: Records, members: list[Member], start: int) -> None:
        """Merge in the records of a batch, whose first member has the position `start` in the sweep."""
        for key, (rank, position) in found.items():
            if key not in self.records or rank < self.records[key][0]:
                self.records[key] = (rank, start + position, members[position])

    def _count(self, members: list[Member]) -> None:
        """Count the members as done, and add them to the checkpoint's digest."""
        if self.checkpoint:
            for member in members:
                self.digest.update(self.checkpoint.fingerprint(member).encode())
        self.done += len(members)

    def resume(self, checkpoint: Checkpoint, given: Family | None) -> None:
        """Skip the games that the checkpoint has finished, and probe its holders again to get the records.

        Raises `InputError` if the file is damaged, or is for other work or other games. `given` is the family
        as the user made it.
        """
        done = checkpoint.saved.get("done")
        holders = checkpoint.saved.get("holders")
        if type(done) is not int or not 0 <= done < 2**62 or "games" not in checkpoint.saved:
            raise checkpoint.unreadable()
        if not isinstance(holders, list) or any(type(position) is not int for position in holders):
            raise checkpoint.unreadable()
        if checkpoint.is_current:
            checkpoint.require_same_work()
            holding: Iterator[bool] = (position in holders for position in range(done))
        else:
            self.members, ahead = tee(self.members)
            job = self.job
            probe = job.probe
            earlier = EarlierSweep(checkpoint, probe.task, given_fields(probe), given, job.family, job.game)
            holding = earlier.holding(ahead, done, holders)
        to_probe = []
        for is_holder, member in zip(holding, self.members, strict=False):
            if is_holder:
                to_probe.append((self.done, member))
            self._count([member])
        if self.digest.hexdigest() != checkpoint.saved["games"]:
            raise other_games(checkpoint, self.job.family)
        checkpoint.require_no_correction()
        for position, member in to_probe:
            self._keep(self.job.run([member])[0], [member], position)

    def save(self, force: bool) -> None:
        if self.checkpoint:
            holders = sorted({position for _, position, _ in self.records.values()})
            state = {"games": self.digest.hexdigest(), "done": self.done, "holders": holders}
            self.checkpoint.write(state | corrections_made(self.job.family), force)

    def run(self, pool: Workers) -> None:
        """Probe the remaining games in batches. The checkpoint is saved however that ends."""
        self.save(force=True)
        between_batches = True
        batches = Batches(self.members)
        try:
            for batch, (found, seconds) in pool.map(self.job.run, batches):
                between_batches = False
                self._keep(found, batch, self.done)
                self._count(batch)
                between_batches = True
                batches.took(len(batch), seconds)
                self.save(force=False)
                clock.report(f"{self.done:,} games")
                clock.tick()
        finally:
            if between_batches:  # Ctrl-C in mid-update must not save a state that contradicts itself
                self.save(force=True)

    def shrink(self, sample: Sample) -> None:
        """For each key that has a record, let hypothesis look for simpler games that have that key too."""
        tried: dict[Hashable, Records] = {}

        def has(key: Hashable, member: Parameters) -> bool:
            game = identity(sample.build(member))
            if game not in tried:
                tried[game] = self.job.run([member])[0]
                self._keep(tried[game], [member], self.done)
            return key in tried[game]

        for key in sorted((key for key in self.records if type(key) is not _Otherwise), key=repr):
            clock.report(f"shrinking, {len(tried):,} games")
            sample.explore(partial(has, key))


def sweep(
    games: Iterable[Game],
    executor: Executor | DaskClient | None,
    jobs: int,
    scheduler: str | None,
    checkpoint: str | os.PathLike[str] | None,
    time_limit: float | None,
    probe: Probe,
) -> SweepResult:
    """Run the probe over the games. The other arguments are those of `compare`.

    At its own time limit the result covers the games that were done. If none was, it raises `OutOfTime`.
    """
    given = as_family(games)
    family = None if given is None else given.for_parts(*probe.parts)
    if family is not None and probe.moving:
        family = family.for_moves(probe.moving)
    work = probe.task, given_fields(probe), None if given is None else given.terms
    saved = None if checkpoint is None else Checkpoint(checkpoint, work)
    job = _Job(probe, family)
    running = _Sweep(job, iter(games) if family is None else family.members(), saved)
    stopped = None
    deadline = clock.deadline_in(time_limit)
    if saved and saved.saved:
        running.resume(saved, given)
    try:
        with clock.until(deadline):
            with workers(executor, jobs, scheduler) as pool:
                running.run(pool)
            if isinstance(family, Sample) and running.done:
                running.shrink(family)
    except OutOfTime:
        if time_limit is None or not running.done:  # whoever set an outer limit catches this
            raise
        stopped = OUT_OF_TIME
    if not running.done:
        raise no_game(family)
    return _result_of(running, stopped)


def _result_of(running: _Sweep, stopped: str | None) -> SweepResult:
    """The records of a sweep that has ended, with their games built and the domain put in words."""
    job = running.job
    family = job.family
    records = {key: record for key, record in running.records.items() if type(key) is not _Otherwise}
    members = {id(member): member for _, _, member in records.values()}
    built = {known: job.game(member) for known, member in members.items()}  # one game holds many records
    holders = {key: built[id(member)] for key, (_, _, member) in records.items()}
    ranks = {key: rank for key, (rank, _, _) in records.items()}
    domain = "the games given" if family is None else str(family)
    if stopped:
        domain = f"the first of {domain}"
    others = {key.key: record[0] for key, record in running.records.items() if type(key) is _Otherwise}
    in_one_order = family is not None and family.in_one_order
    free, decided = _effect_of_the_remainder(job.probe, ranks, others, in_one_order)
    domain += remainder_term(free, decided)
    return SweepResult(running.done, domain, holders, ranks, stopped, bool(decided), in_one_order)


def _effect_of_the_remainder(
    probe: Probe, ranks: dict[Hashable, Rank], others: dict[Hashable, Rank], in_one_order: bool
) -> tuple[bool, bool | None]:
    """Whether the remainder is free, and whether the other choice gives another answer; None if unknown."""
    if None not in others:
        return False, False
    tried, free = map(bool, others[None])
    if not tried:
        return free, None
    own = probe.answer(ranks)
    other = probe.answer({key: rank for key, rank in others.items() if key is not None})
    if probe.moving and in_one_order and not free:
        # Players regroup by their numbers, so an order that was not tried may have a longer path.
        goes_further = bool(other) and (not own or other < own)
        return free, goes_further or None
    return free, other != own
