"""Sorting as a formula. Trying each order would take m! runs; here each entry's place is counted."""

import operator
from collections.abc import Sequence
from functools import partial
from numbers import Rational

from sbcgame.clock import tick
from sbcgame.symbolic.formulas.logic import FALSE, TRUE, Formula, Logic
from sbcgame.symbolic.tracing.calls import Calls
from sbcgame.symbolic.tracing.values import Guarded, Term, Traced, options_of

_FEW_ENTRIES = 2


def in_order(tracer: Calls, entries: Guarded, key: Traced, reverse: Traced) -> Traced:
    """The contents of the sorted list."""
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
    logic, beats = tracer.logic, partial(tracer.relation, operator.gt if reverse else operator.lt)
    pairs = [(one, later) for later in range(len(ranks)) for one in range(later)]
    overtakes = {(one, later): beats(ranks[later], ranks[one]) for one, later in pairs}
    ahead = {(b, a): f for (a, b), f in overtakes.items()} | {pair: -f for pair, f in overtakes.items()}
    if {TRUE, FALSE}.issuperset(overtakes.values()):
        places = [sum(ahead.get((a, b)) == TRUE for a in range(len(ranks))) for b in range(len(ranks))]
        return tracer.sequence(
            list, [entries[at] for at in sorted(range(len(ranks)), key=places.__getitem__)]
        )
    columns: list[list[tuple[Formula, Traced]]] = [[] for _ in entries]
    for at, (guard, each) in enumerate(entries):
        before = [
            logic.all([there, ahead[other, at]]) for other, (there, _) in enumerate(entries) if other != at
        ]
        for column, count in zip(columns, _counts(logic, before), strict=True):
            if (stands := logic.all([guard, count])) != FALSE:
                column.append((stands, each))
    lengths = _counts(logic, [guard for guard, _ in entries])
    filled = [
        (logic.any(lengths[at + 1 :]) if lengths[-1] != TRUE else TRUE, c) for at, c in enumerate(columns)
    ]
    return tracer.sequence(list, [(there, tracer.merged(column)) for there, column in filled if column])


def _counts(logic: Logic, formulas: Sequence[Formula]) -> list[Formula]:
    """When exactly none, one, two and so on of them hold."""
    counts = [TRUE]
    for formula in formulas:
        tick()
        counts = [
            logic.any([logic.all([same, -formula]), logic.all([fewer, formula])])
            for same, fewer in zip([*counts, FALSE], [FALSE, *counts], strict=True)
        ]
    return counts
