"""A claim's verdict, with its evidence."""

from collections.abc import Iterable
from typing import Literal

import attrs

from sbcgame import Partition
from sbcgame_sbc.model import BinCovering

Verdict = Literal["confirmed", "refuted", "open"]
Kind = Literal["result", "proof step", "amendment", "other reading"]


@attrs.frozen
class Counterexample:
    """Why a claim fails, with the game and the partition that show it, where there are any."""

    why: str
    game: BinCovering | None = None
    partition: Partition | None = None

    def __str__(self) -> str:
        if self.game is None:
            return self.why
        sizes = ",".join(map(str, self.game.sizes))
        bins = "" if self.partition is None else f", partition {self.partition}"
        return f"sizes {sizes}, volume {self.game.volume}{bins}: {self.why}"

    def to_data(self) -> dict[str, object]:
        return {
            "why": self.why,
            "sizes": self.game and list(map(str, self.game.sizes)),
            "volume": self.game and str(self.game.volume),
            "partition": self.partition and self.partition.to_lists(),
        }


@attrs.frozen
class Finding:
    """A counterexample is final. "Confirmed" says only that `domain` has none, and is no proof.

    "Open" says that the domain is too small to test the claim. `proved_up_to` is the number of items up to
    which a solver has proved the claim, or its lower bound, for all real sizes.

    name: a short key. source: its place in the paper. statement: the claim.
    evidence, domain: sentences on what was found, and among which games.

    >>> Finding("toy", "Lemma 0", "All is well.", "open", (), ("no game",)).lines()[0]
    'open       toy (Lemma 0): All is well.'
    """

    name: str
    source: str
    statement: str
    verdict: Verdict
    evidence: tuple[str, ...]
    domain: tuple[str, ...]
    counterexamples: tuple[Counterexample, ...] = ()
    kind: Kind = "result"
    proved_up_to: int = 0

    def lines(self) -> list[str]:
        details = [*self.evidence, *map(str, self.counterexamples), *(f"domain: {d}" for d in self.domain)]
        head = f"{self.verdict:<9}  {self.name} ({self.source}): {self.statement}"
        return [head, *(" " * 13 + detail for detail in details)]

    def to_data(self) -> dict[str, object]:
        found = [counterexample.to_data() for counterexample in self.counterexamples]
        return attrs.asdict(self, recurse=False) | {"counterexamples": found}


def all_of(name: str, source: str, statement: str, parts: Iterable[Finding]) -> Finding:
    """The finding on a claim that holds if all its parts do."""
    found = list(parts)
    return Finding(
        name,
        source,
        statement,
        max((part.verdict for part in found), key=["confirmed", "open", "refuted"].index),
        tuple(f"{part.statement} {line}" for part in found for line in part.evidence),
        tuple(dict.fromkeys(domain for part in found for domain in part.domain)),
        tuple(counterexample for part in found for counterexample in part.counterexamples),
    )
