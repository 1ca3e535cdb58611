"""Sorting as a formula. Trying each order would take m! runs; here each entry's place is counted."""

import operator
from collections.abc import Sequence
from functools import partial
from numbers import Rational

from sbcgame.clock import tick
from sbcgame.symbolic.formulas.logic import FALSE, TRUE, Formula, Logic
from sbcgame.symbolic.tracing.calls import Calls
from sbcgame.symbolic.tracing.values import Guarded, Term, Traced, options_of

_FEW_ENTRIES = 2  # up to here, trying each order gives the smaller formula


def in_order(tracer: Calls, entries: Guarded, key: Traced, reverse: Traced) -> Traced:
    """The contents of the list that `sorted` makes of these entries."""
    if len(entries) > _FEW_ENTRIES and type(reverse) is bool and not tracer.goes_one_by_one:
        ranks = [each if key is None else tracer.key_of(key, each, guard) for guard, each in entries]
        if all(map(_is_ordered, ranks)) and len({type(rank) is tuple for rank in ranks}) == 1:
            return _by_places(tracer, entries, ranks, reverse)
    things = tracer.sequence(list, entries)
    return tracer.natively(sorted, things, key=tracer.lendable(key), reverse=reverse)


def _is_ordered(rank: object) -> bool:
    """Places can be counted only if any two things are comparable, which sets, for one, are not."""
    parts = rank if type(rank) is tuple else [rank]
    return all(type(each) is Term or isinstance(each, Rational) for p in parts for _, each in options_of(p))


def _by_places(tracer: Calls, entries: Guarded, ranks: Sequence[Traced], reverse: bool) -> Traced:
    """The sorted entries. One stands at place k where exactly k of those that are there come before it."""
    logic = tracer.logic
    beats = partial(tracer.relation, operator.gt if reverse else operator.lt)
    pairs = [(one, later) for later in range(len(ranks)) for one in range(later)]
    overtakes = {(one, later): beats(ranks[later], ranks[one]) for one, later in pairs}
    # When the first of a pair stands before the second. Sorting is stable, so a tie keeps the given order.
    ahead = {}
    for (one, later), formula in overtakes.items():
        ahead[later, one] = formula
        ahead[one, later] = -formula
    if {TRUE, FALSE}.issuperset(overtakes.values()):
        places = [sum(ahead.get((a, b)) == TRUE for a in range(len(ranks))) for b in range(len(ranks))]
        return tracer.sequence(
            list, [entries[at] for at in sorted(range(len(ranks)), key=places.__getitem__)]
        )
    # For each place, the entries that may stand there.
    columns: list[list[tuple[Formula, Traced]]] = [[] for _ in entries]
    for at, (guard, each) in enumerate(entries):
        before = [
            logic.all([there, ahead[other, at]]) for other, (there, _) in enumerate(entries) if other != at
        ]
        for column, count in zip(columns, _counts(logic, before), strict=True):
            stands = logic.all([guard, count])
            if stands != FALSE:
                column.append((stands, each))
    lengths = _counts(logic, [guard for guard, _ in entries])
    filled = []
    for place, column in enumerate(columns):
        there = TRUE if lengths[-1] == TRUE else logic.any(lengths[place + 1 :])
        filled.append((there, column))
    return tracer.sequence(list, [(there, tracer.merged(column)) for there, column in filled if column])


def _counts(logic: Logic, formulas: Sequence[Formula]) -> list[Formula]:
    """For k = 0, 1, 2 and so on, the formula that says that exactly k of these hold."""
    counts = [TRUE]
    for formula in formulas:
        tick()
        counts = [
            logic.any([logic.all([same, -formula]), logic.all([fewer, formula])])
            for same, fewer in zip([*counts, FALSE], [FALSE, *counts], strict=True)
        ]
    return counts
