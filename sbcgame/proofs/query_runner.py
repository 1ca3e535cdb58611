"""Putting queries to workers, and keeping their answers: for a checkpoint, and for a referee."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import Any, NamedTuple

import attrs

from sbcgame import clock, exact
from sbcgame.caching import cached_per_family
from sbcgame.errors import InputError, OutOfTime
from sbcgame.extension.registry import current_registry, using
from sbcgame.extension.users_code.snapshot import CodeSnapshot
from sbcgame.families.symbolic import SymbolicGames
from sbcgame.games.game import Game
from sbcgame.partition import Fragment, Partition
from sbcgame.parts import FILE_MODULE_PREFIX, Part
from sbcgame.proofs.prover import Prover
from sbcgame.proofs.query import Answer, Goal, Query
from sbcgame.results.proof import INTERRUPTED, OUT_OF_TIME, Proof
from sbcgame.running.checkpoint import Checkpoint
from sbcgame.running.executors import DaskClient, Workers, workers
from sbcgame.running.legacy.proof_checkpoints import earlier_fingerprint
from sbcgame.symbolic.recording.constructors import taking_recorded_numbers
from sbcgame.symbolic.tracing.source import portable_sources
from sbcgame.text import counted, printable
from sbcgame.translation.cross_check import disagreement

_PLAYERS_FOR_A_WIDER_LOOK = 6


class Reply(NamedTuple):
    """An answer, with the query and the goal that it belongs to."""

    query: Query
    goal: Goal
    answer: Answer

    @property
    def status(self) -> str:
        return self.answer.status


class QueryRunner:
    """Sends a prover's queries to the workers, and remembers the answers so that none is asked twice.

    `proved` has the replies without a game, of which a proof is made. `stopped` says why the work ended
    early, if it did.
    """

    def __init__(self, prover: Prover, pool: Workers, checkpoint: Checkpoint | None) -> None:
        self.prover = prover
        self._pool = pool
        self._checkpoint = checkpoint
        self._registry = current_registry()
        self.stopped: str | None = None
        self.proved: list[Reply] = []
        self._log = _answers_so_far(prover.games, prover.question)
        self._saved: dict[str, Answer] = {}
        if checkpoint and checkpoint.saved:
            try:
                answers: dict[str, object] = dict(checkpoint.saved["answers"])  # type: ignore[call-overload]
                self._saved = {key: _read(data) for key, data in answers.items()}
            except (KeyError, TypeError, ValueError, ZeroDivisionError):
                raise checkpoint.unreadable() from None

    def beside(self, prover: Prover) -> "QueryRunner":
        """For a question on the way to this one: with the same workers, and without the checkpoint."""
        return QueryRunner(attrs.evolve(prover, sources=self.prover.sources), self._pool, None)

    def save(self, force: bool = False) -> None:
        """Write all answers to the checkpoint, if there is one and it is due, or in any case with `force`."""
        if self._checkpoint and (force or self._checkpoint.is_due):
            answers = {key: _written(answer) for key, answer in (self._saved | self._log).items()}
            self._checkpoint.write({"answers": answers}, force=True)

    def replies(self, queries: Iterable[Query]) -> Iterator[Reply]:
        """A reply for each goal of each query, in their order: from the log, or else from a worker.

        An answer from a checkpoint goes to the worker too, which checks that it still stands.
        """
        asked: deque[Query] = deque()  # with all their goals, until the workers' answers arrive

        def unanswered() -> Iterator[Query]:
            for query in queries:
                asked.append(query)
                yield self._without_known_goals(query)

        try:
            for count, (sent, answers) in enumerate(self._pool.map(self.prover.answer, unanswered()), 1):
                query = asked.popleft()
                fresh = dict(zip(sent.goals, answers, strict=True))
                for goal, answer in fresh.items():
                    if answer.status != "unknown":
                        self._log[_key(query, goal)] = answer
                self.save()
                clock.report(f"{counted(query.players, 'player')}, {counted(count, 'case')} done")
                for goal in query.goals:
                    reply = Reply(query, goal, fresh.get(goal) or self._log[_key(query, goal)])
                    if reply.status == "none" and not query.smallest:
                        self.proved.append(reply)
                    yield reply
                clock.tick()
        finally:
            self._pool.cancel()

    def _without_known_goals(self, query: Query) -> Query:
        """The query with only the goals that the log lacks, and with what the checkpoint has on those."""
        keys = {goal: _key(query, goal) for goal in query.goals}
        goals = tuple(goal for goal, key in keys.items() if key not in self._log)
        saved = tuple((goal, self._saved[keys[goal]]) for goal in goals if keys[goal] in self._saved)
        return query._replace(goals=goals, saved=saved)

    def first(self, queries: Iterable[Query]) -> Reply | None:
        """The first reply with a game; else one that the solver left open; else None, which is a proof."""
        undecided = None
        for reply in self.replies(queries):
            if reply.status == "found":
                return reply
            if undecided is None and reply.status == "unknown":
                undecided = reply
        return undecided

    def game(self, reply: Reply) -> Game:
        """The game of a reply, confirmed here by the plain definitions, wherever the reply came from."""
        query = reply.query
        game = self.prover.space(query.players, query.form).game_at(reply.answer.point)
        if self.prover.objections(game, query.partition, reply.goal) is not None:
            raise disagreement("a part", game, query.partition)
        return game

    def smallest(self, reply: Reply, goal: Goal) -> Reply:
        """A reply that meets `goal` with a game in small whole numbers, or `reply` if none is found.

        It looks at the partition of `reply` first, and with few players then at every other.
        """
        first = reply.query._replace(goals=(goal,), smallest=True, lemmas=reply.answer.lemmas)
        found = self.first([first])
        if (found is None or found.status != "found") and first.players <= _PLAYERS_FOR_A_WIDER_LOOK:
            others = self.prover.queries(first.players, lambda: [goal])
            found = self.first(query._replace(smallest=True) for query in others)
        return found if found and found.status == "found" else reply

    def proof(self, reached: Callable[[Goal], int]) -> Proof:
        """The proof that the replies without a game make up, which can be exported as SMT-LIB.

        `reached(goal)` is the most players for which the queries about a goal are complete.
        """
        games = self.prover.games
        used = [reply for reply in self.proved if reply.query.players <= reached(reply.goal)]
        most = max((reached(reply.goal) for reply in used), default=games.max_players)
        checked = min((r.query.players - 1 for r in used if not r.answer.fully_checked), default=most)
        proof = Proof(games.min_players, games.max_players, None, checked)
        # What workers have traced is traced here anew for the export, so the code must still be the same.
        code = CodeSnapshot(self.prover.concepts, self.prover.where, games.model, games.terms)
        is_watched = self._pool.executor is not None and code.unchanged()

        def export(goal: Goal | None) -> str:
            """SMT-LIB scripts, one after another, for those of the queries without a game."""
            if is_watched and not code.unchanged():
                raise InputError(
                    "your code, or a variable that it reads, has changed since this proof was made; "
                    "prove it again to export it"
                )
            head = f"; Each script must be answered with unsat. They are about {self.prover.domain()}"
            with using(self._registry):
                scripts = [self.prover.script(*reply) for reply in used if goal in (None, reply.goal)]
            return "\n".join([printable(f"{head}; {proof.checks(most)}."), *scripts])

        return attrs.evolve(proof, export=export)


@contextmanager
def runner_for(
    executor: Executor | DaskClient | None,
    jobs: int,
    scheduler: str | None,
    checkpoint: str | os.PathLike[str] | None,
    time_limit: float | None,
    prover: Prover,
) -> Iterator[QueryRunner]:
    """A runner with its workers and its checkpoint, which is saved however the block ends.

    The time limit or Ctrl-C ends the block without an error, and sets the runner's `stopped`.
    """
    saved = None if checkpoint is None else _checkpoint_for(prover, checkpoint)
    with workers(executor, jobs, scheduler) as pool:
        sources = {} if pool.executor is None else portable_sources("__main__", FILE_MODULE_PREFIX)
        prover = attrs.evolve(prover, sources=sources, saving=saved is not None)
        runner = QueryRunner(prover, pool, saved)
        runner.save(force=True)
        try:
            with clock.limit(time_limit), taking_recorded_numbers():
                yield runner
        except OutOfTime:
            runner.stopped = OUT_OF_TIME
        except KeyboardInterrupt:
            runner.stopped = INTERRUPTED
        finally:
            runner.save(force=True)


def _checkpoint_for(prover: Prover, path: str | os.PathLike[str]) -> Checkpoint:
    """Open the checkpoint at `path`. One that was made for another question is refused.

    A question is known by the names of its parts, and each saved answer is checked before it is used. So code
    may be edited between runs, and a later run may go to more players.
    """

    def named(thing: object) -> object:
        if isinstance(thing, tuple):
            return tuple(map(named, thing))
        return thing.name if isinstance(thing, Part) else thing

    games = prover.games
    terms = games.terms
    checkpoint = Checkpoint(path, named(("proof", games.model.model, terms, prover.question)))
    if checkpoint.saved:
        work = "proof", (games.model, *terms), prover.question
        checkpoint.require_same_work(earlier_fingerprint(checkpoint, work))
    return checkpoint


def _key(query: Query, goal: Goal) -> str:
    """The name under which the answer to this goal is kept, in the log and in a checkpoint."""
    key = f"{query.form} {query.partition} {exact.to_text(goal)}"
    if query.smallest:
        key += " smallest"
    if type(query.partition) is Fragment:
        key += " fragment"
    return key


def _written(answer: Answer) -> list[object]:
    """An answer as plain data for a checkpoint."""
    return [
        answer.status,
        list(map(str, answer.point)),
        [{"by_label": lemma.to_lists()} if lemma.labelled else lemma.to_lists() for lemma in answer.lemmas],
        answer.exact,
        answer.digest,
    ]


def _read(data: Any) -> Answer:
    """The answer that `_written` has saved."""
    status, point, lemmas, is_exact, *digest = data  # version 2 has no digest
    if status not in ("found", "none"):
        raise InputError(status)
    read = (
        Partition.by_label(each["by_label"]) if isinstance(each, dict) else Partition(each) for each in lemmas
    )
    return Answer(status, list(map(exact.number, point)), tuple(read), bool(is_exact), "".join(digest))


@cached_per_family
def _answers_so_far(games: SymbolicGames, question: tuple[object, ...]) -> dict[str, Answer]:
    """The answers to the queries of one prover, by the queries' names."""
    return {}
