"""What differs between a payoff rule and the model's default one. A change needs an example on one side."""

import re
from collections.abc import Iterator, Sequence
from itertools import permutations

import attrs

from sbcgame.studies.neighbours import Neighbours
from sbcgame.studies.reports.contents import Statement
from sbcgame.studies.statements import PriceRow, about_a_pair, about_a_search, price_rows
from sbcgame.studies.tasks import Search


def _differing(
    claim: str, new: Statement, old: Statement, usual: str, minor: bool = False
) -> Iterator[Statement]:
    """A claim that one side refutes has changed if the other side has got as far, or swept."""
    refuted, other = (new, old) if new.status == "refuted" else (old, new)
    if refuted.status == "refuted" and other.status in ("proved", "unrefuted"):
        deep = other.proved_up_to >= refuted.examples[0].game.player_count
        if deep or "unrefuted" in other.verdict:
            verdict = re.sub(", the fewest[^;]*", "", f"{new.verdict}; under {usual} {old.verdict}")
            yield attrs.evolve(
                new, topic="change", claim=claim, verdict=verdict, examples=refuted.examples, minor=minor
            )


def in_the_graph(new: Neighbours, old: Neighbours, usual: str) -> Iterator[Statement]:
    direct = {*new.graph().arrows, *old.graph().arrows}
    alike = {pair for side in (new, old) for names in side.graph().classes for pair in permutations(names, 2)}
    for pair in permutations(new.concepts, 2):
        sides = about_a_pair(new, pair), about_a_pair(old, pair)
        yield from _differing(sides[0].claim, *sides, usual, minor=pair not in direct | alike)


def in_searches(new: Sequence[Search], old: Sequence[Search], usual: str) -> Iterator[Statement]:
    for ours, theirs in zip(new, old, strict=True):
        name, said = ours.concept.name, about_a_search(ours)
        if ours.goal not in ("anarchy", "stability"):
            yield from _differing(
                f"{name}: {said.claim[0].lower()}{said.claim[1:]}", said, about_a_search(theirs), usual
            )
            continue
        sides = [{row.players: row for row in price_rows(task)} for task in (ours, theirs)]
        common = sorted(sides[0].keys() & sides[1].keys())
        differing = (n for n in reversed(common) if _differ(ours, theirs, sides[0][n], sides[1][n]))
        if players := next(differing, None):
            rows = [side[players] for side in sides]
            now, before = map(str, rows)
            exact = not (ours.sweeping or theirs.sweeping) or all(row.exact for row in rows)
            claim = f"{name}: the worst price of {ours.goal} up to {players} players is {now}, not {before}"
            examples = tuple(example for example in said.examples if example.game == rows[0].game)
            verdict = "proved under both rules" if exact else "the worst found, not proved"
            yield Statement(
                "change",
                name,
                claim,
                "proved" if exact else "unrefuted",
                verdict,
                players * exact,
                examples=examples,
            )


def _differ(ours: Search, theirs: Search, one: PriceRow, other: PriceRow) -> bool:
    """A game on one side must pass the bound on the other, unless sweeps are all that there is."""
    if (one.exact and other.exact) or ours.sweeping or theirs.sweeping:
        return bool(one.value != other.value)
    sides = ((one.bound, other.value), (other.bound, one.value))
    return any(
        None not in (bound, value) and ours.setting.welfare.prefers(bound, value) for bound, value in sides
    )
