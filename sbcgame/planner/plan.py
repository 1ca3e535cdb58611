"""The planner: it goes down the table of methods for a task, and logs a line for each."""

from collections.abc import Generator, Iterator
from contextlib import nullcontext
from itertools import islice
from typing import Literal, TypeAlias

from sbcgame import clock
from sbcgame.anytime import Budget
from sbcgame.caching import FromScratch
from sbcgame.explaining import explain, is_explaining
from sbcgame.partition import Partition
from sbcgame.planner import by_search
from sbcgame.planner.by_engine import HeadStart
from sbcgame.planner.methods import ENGINE, METHODS_FOR, Method
from sbcgame.planner.task import Declined, Task
from sbcgame.text import counted

_Ending: TypeAlias = Literal["finished", "declined", "gave way", "out of budget", "out of time"]


def settle(task: Task) -> None:
    """Work on an optimum, or a best or worst equilibrium, until it is proven or time is up."""
    incumbent = task.incumbent
    incumbent.epsilon = by_search.epsilon_of(task)
    if not incumbent.worth_working_on():
        _explain_progress(task, "memory", "an earlier question gave")
        return
    for method in METHODS_FOR[task.goal]:
        why = _why_needless(task, method)
        if why is not None:
            if is_explaining():
                explain(task.title, method.name, f"not needed: {why}")
        elif _applies(task, method) and _improve_to_the_end(task, method) == "out of time":
            return


def _why_needless(task: Task, method: Method) -> str | None:
    if method.after_the_proof:
        return None
    if task.settled_by_shortcut or task.incumbent.settled():
        return "the answer is known"
    if method.complete and task.search_begun:
        return "another complete search has had the time"
    if method.complete and task.purpose == "start":
        return "any good partition will do"
    return None


def _applies(task: Task, method: Method) -> bool:
    why = method.obstacle(task)
    if why is not None and is_explaining():
        explain(task.title, method.name, f"does not apply: {why}")
    return why is None


def _improve_to_the_end(task: Task, method: Method) -> _Ending:
    """Run a method, and the engine if it gives way to that."""
    if method.needs_the_optimum:
        settle(task.helping_optimum)
    ending = _improve(task, method)
    if ending != "gave way":
        return ending
    if method.complete:
        ending = _improve(task, ENGINE)
        if ending != "declined":
            return ending
    # Either the engine has given up, or this is the tie-break, which now finds the engine ready.
    return _improve(task, method)


def _improve(task: Task, method: Method) -> _Ending:
    """Run one method on its budget."""
    assert method.improve is not None
    task.stage = method.name
    budget = method.budget(task)
    head_start = HeadStart.of(task) if method.gives_way else None
    try:
        with budget.spend() as spending, head_start or nullcontext():
            method.improve(task)
    except Declined as why:
        explain(task.title, method.name, f"does not apply: {why}")
        return "declined"
    finally:
        if head_start is not None:
            head_start.book()
    if head_start is not None and head_start.is_over:
        _explain_progress(task, method.name, f"gave way to the engine after {head_start.spent:,} steps, with")
        return "gave way"
    if method.complete:
        task.search_begun = True
    elif not task.search_begun:
        task.found_before_the_search = task.incumbent.solution
    if not spending.ran_out:
        _explain_progress(task, method.name, "ran, and gave")
        return "finished"
    if budget == Budget() or clock.remaining() == 0:
        _explain_progress(task, method.name, "ran out of time, with")
        return "out of time"
    _explain_progress(task, method.name, "spent its budget, with")
    return "out of budget"


def _explain_progress(task: Task, method: str, verb: str) -> None:
    if is_explaining():
        explain(task.title, method, f"{verb} {task.incumbent.in_words()}")


def equilibria_for(task: Task) -> Iterator[Partition]:
    """One equilibrium from each class of symmetric ones. For the goal "solve", only the first is of use."""
    listing = _Listing(task)
    for method in METHODS_FOR[task.goal]:
        if not _applies(task, method):
            continue
        ending = yield from listing.by(method)
        if ending == "gave way":
            ending = yield from listing.by(ENGINE)
            if ending == "declined":
                ending = yield from listing.by(method)
        if ending == "finished" and method.complete:
            return


class _Listing:
    """The engine and the plain searches list in one order, so each can go on where another has stopped."""

    def __init__(self, task: Task) -> None:
        self._task = task
        self._listed = 0
        self._from_scratch = FromScratch()

    def by(self, method: Method) -> Generator[Partition, None, _Ending]:
        """The equilibria that no earlier method has given, and then how the method has ended."""
        task = self._task
        task.stage = method.name
        head_start = HeadStart.of(task) if method.gives_way else None
        in_standard_order = method.gives_way or method is ENGINE
        count = 0
        outcome = "was stopped after {}"
        try:
            for partition in self._equilibria(method, head_start):
                count += 1
                if in_standard_order:
                    self._listed += 1
                yield partition
            if head_start is not None and head_start.is_over:
                outcome = f"gave way to the engine after {head_start.spent:,} steps and {{}}"
                return "gave way"
            outcome = "ran, and gave {}"
            return "finished"
        except Declined as why:
            outcome = ""
            explain(task.title, method.name, f"does not apply: {why}")
            return "declined"
        finally:
            if head_start is not None:
                head_start.book()
            if outcome and is_explaining():
                explain(task.title, method.name, outcome.format(counted(count, "equilibrium", "equilibria")))

    def _equilibria(self, method: Method, head_start: HeadStart | None) -> Iterator[Partition]:
        """Each is sought within the turn and the listing's own progress, which must not reach the caller."""
        found = islice(_lazily(method, self._task), self._listed, None)
        while True:
            partition = None
            with head_start or self._from_scratch:
                partition = next(found, None)
            if partition is None:
                return
            if head_start is not None:
                head_start.renew()
            yield partition


def _lazily(method: Method, task: Task) -> Iterator[Partition]:
    assert method.equilibria is not None
    yield from method.equilibria(task)
