"""What differs between a payoff rule and the model's default one. A change needs an example on one side."""

import re
from collections.abc import Iterator
from itertools import permutations

import attrs

from sbcgame.studies.facts import ConceptFacts, PriceFacts, PriceRow
from sbcgame.studies.neighbours import Neighbours
from sbcgame.studies.reports.contents import Statement
from sbcgame.studies.statements import about_a_pair, about_a_search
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
    """A statement for each implication that stands otherwise under the studied rule than under the `usual`.

    It is minor unless one of the two graphs shows it as an arrow, or within a class of equal concepts.
    """
    direct = {*new.graph().arrows, *old.graph().arrows}
    alike = {pair for side in (new, old) for names in side.graph().classes for pair in permutations(names, 2)}
    for pair in permutations(new.concepts, 2):
        sides = about_a_pair(new, pair), about_a_pair(old, pair)
        yield from _differing(sides[0].claim, *sides, usual, minor=pair not in direct | alike)


def in_searches(new: ConceptFacts, old: ConceptFacts, usual: str) -> Iterator[Statement]:
    """What differs in one concept's existence, prices and cycles."""
    for ours, theirs in zip(new.questions, old.questions, strict=True):
        if isinstance(ours, PriceFacts) and isinstance(theirs, PriceFacts):
            yield from _in_a_price(ours, theirs)
        else:
            said = about_a_search(ours)
            claim = f"{new.concept.name}: {said.claim[0].lower()}{said.claim[1:]}"
            yield from _differing(claim, said, about_a_search(theirs), usual)


def _in_a_price(ours: PriceFacts, theirs: PriceFacts) -> Iterator[Statement]:
    """The difference at the most players for which there is one."""
    old_rows = {row.players: row for row in theirs.rows()}
    for now in reversed(ours.rows()):
        before = old_rows.get(now.players)
        if before is None or not _differ(ours.task, theirs.task, now, before):
            continue
        name = ours.task.concept.name
        claim = (
            f"{name}: the worst price of {ours.task.goal} up to {now.players} players is {now}, not {before}"
        )
        examples = tuple(example for example in about_a_search(ours).examples if example.game == now.game)
        swept = ours.task.sweeping or theirs.task.sweeping
        if swept and not (now.exact and before.exact):
            yield Statement(
                "change", name, claim, "unrefuted", "the worst found, not proved", examples=examples
            )
        else:
            yield Statement(
                "change", name, claim, "proved", "proved under both rules", now.players, examples=examples
            )
        return


def _differ(ours: Search, theirs: Search, one: PriceRow, other: PriceRow) -> bool:
    """Whether the worst prices under two rules are known to differ, for one number of players.

    A row has the worst `value` found and perhaps a proved `bound`. A value on one side must pass the bound on
    the other, unless both are exact or a side has only sweeps, which prove no bound.
    """
    if (one.exact and other.exact) or ours.sweeping or theirs.sweeping:
        return bool(one.value != other.value)
    for bound, value in ((one.bound, other.value), (other.bound, one.value)):
        if bound is not None and value is not None and ours.setting.welfare.prefers(bound, value):
            return True
    return False
