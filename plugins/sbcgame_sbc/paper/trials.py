"""Trying claims on games, smallest first. Stability is judged by the definitions, never by a shortcut."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from functools import cached_property
from importlib import import_module
from typing import Generic, TypeAlias, TypeVar

import attrs

import sbcgame
from sbcgame import Partition, clock
from sbcgame.exact import Number
from sbcgame.text import counted
from sbcgame_sbc.model import BinCovering
from sbcgame_sbc.paper.findings import Counterexample, Finding, Kind, Verdict
from sbcgame_sbc.requirements import rational, reasonable

LABELS = {
    "ne": "NE",
    "fne1": "FNE(I)",
    "fne2": "FNE(II)",
    "fne3": "FNE(III)",
    "msne": "M-SNE",
    "msne2": "M-SNE(II)",
    "msne3": "M-SNE(III)",
    "sne": "SNE",
}

# Called directly, as `check` would word every deviation that it finds.
_CONCEPTS = {name: getattr(import_module(f"sbcgame_sbc.concepts.{name}"), name) for name in LABELS}

C = TypeVar("C")

Trials: TypeAlias = Iterator[Counterexample | Number | None]
"""One result a trial: a counterexample, or for a pass what was measured, if anything."""


class Case:
    """A game with what the claims share. Partitions are taken up to the exchange of equal items."""

    def __init__(self, game: BinCovering) -> None:
        self.game = game
        self._stable: dict[Hashable, bool] = {}
        self._equilibria: dict[str, list[Partition]] = {}

    @cached_property
    def partitions(self) -> list[Partition]:
        return list(sbcgame.partitions(self.game, up_to_symmetry=True))

    @cached_property
    def reasonable(self) -> list[Partition]:
        return [partition for partition in self.partitions if not reasonable(self.game, partition)]

    @cached_property
    def rational(self) -> list[Partition]:
        return [partition for partition in self.reasonable if not rational(self.game, partition)]

    @cached_property
    def optimum(self) -> int:
        return max(map(self.welfare, self.reasonable))  # merging uncovered bins loses nothing

    def welfare(self, partition: Partition) -> int:
        return sum(map(self.game.covers, partition))

    def holds(self, concept: str, partition: Partition) -> bool:
        """Whether the partition is an equilibrium of the concept, by its definition.

        Answers are remembered.
        """
        size = self.game.sizes.__getitem__
        key = concept, *sorted([tuple(sorted(map(size, members))) for members in partition])
        if key not in self._stable:
            defined = _CONCEPTS[concept]
            game = self.game
            self._stable[key] = not defined.requires(game, partition) and not any(defined(game, partition))
        return self._stable[key]

    def equilibria(self, concept: str) -> list[Partition]:
        if concept not in self._equilibria:
            admitted = self.reasonable if concept in ("ne", "sne") else self.rational
            self._equilibria[concept] = [found for found in admitted if self.holds(concept, found)]
        return self._equilibria[concept]

    def against(self, why: str, partition: Partition | None = None) -> Counterexample:
        """A counterexample in this game."""
        return Counterexample(why, self.game, partition)

    def instability(self, concept: str, partition: Partition, preface: str = "") -> Counterexample | None:
        """None if the partition is an equilibrium, and else a counterexample that says why it is not."""
        if self.holds(concept, partition):
            return None
        reason = sbcgame.check(self.game, partition, concept, shortcuts=False).reason
        return self.against(f"{preface}not {LABELS[concept]}: {reason}", partition)


@attrs.frozen(eq=False)
class Claim(Generic[C]):
    """A statement, with a `test` that tries it on one case and yields the result of each trial.

    `unit` is the noun for one trial. If the trials give numbers, the report shows their `extreme` after
    the words `measure`.
    """

    name: str
    source: str
    statement: str
    unit: str
    test: Callable[[C], Trials]
    measure: str = ""
    extreme: Callable[[Iterable[Number]], Number] = max
    kind: Kind = "result"


def try_claims(claims: Sequence[Claim[C]], cases: Iterable[C], domain: str) -> dict[str, Finding]:
    """Each claim's finding by its name, with the first counterexample among the cases."""
    passes: dict[Claim[C], Counter[Number | None]] = {claim: Counter() for claim in claims}
    refuted: dict[Claim[C], Counterexample] = {}
    for done, case in enumerate(cases):
        clock.report(f"{domain}: {done:,} done")
        for claim in claims:
            clock.tick()
            if claim in refuted:
                continue
            for result in claim.test(case):
                if isinstance(result, Counterexample):
                    refuted[claim] = result
                    break
                passes[claim][result] += 1
    return {claim.name: _finding(claim, passes[claim], refuted.get(claim), domain) for claim in claims}


def _finding(
    claim: Claim[C], passes: Counter[Number | None], refutation: Counterexample | None, domain: str
) -> Finding:
    """The verdict on a claim, from its passed trials and its counterexample, if it has one."""
    verdict: Verdict
    found: tuple[Counterexample, ...] = ()
    if refutation:
        verdict = "refuted"
        evidence = "Fails; the first counterexample is:"
        found = (refutation,)
    elif passes:
        verdict = "confirmed"
        evidence = f"No counterexample in {counted(passes.total(), claim.unit)}."
        if claim.measure:
            evidence += f" {claim.measure}: {claim.extreme(one for one in passes if one is not None)}."
    else:
        verdict = "open"
        evidence = f"The domain has no {claim.unit} to try it on."
    return Finding(
        claim.name, claim.source, claim.statement, verdict, (evidence,), (domain,), found, claim.kind
    )


def outside_the_model(build: Callable[[C], BinCovering], given: C, label: str) -> Counterexample | None:
    """Why a construction breaks the paper's assumption of whole sizes from 1 to below a whole volume."""
    try:
        game = build(given)
    except sbcgame.InputError as error:
        return Counterexample(f"for {label} {error}")
    if game.scale > 1:
        return Counterexample(f"for {label} the sizes and the volume are not all whole", game)
    if max(game.sizes) >= game.volume:
        return Counterexample(f"for {label} an item is not below the volume", game)
    return None
