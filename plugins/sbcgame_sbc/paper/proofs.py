"""The graph, the potential and Table 1's lower bounds for all real sizes, up to a few items."""

from collections.abc import Iterable, Iterator
from itertools import permutations
from typing import Any

import attrs

import sbcgame
from sbcgame import exact
from sbcgame.parts import Potential
from sbcgame_sbc.model import BinCovering
from sbcgame_sbc.paper.findings import Counterexample, Finding
from sbcgame_sbc.paper.graph import FURTHER
from sbcgame_sbc.paper.table import CELLS
from sbcgame_sbc.paper.trials import LABELS
from sbcgame_sbc.potentials import covered_totals, leftover


def with_proofs(findings: Iterable[Finding], players: int) -> Iterator[Finding]:
    """The findings, each with what a solver proves of it for all real sizes and up to `players` items.

    A counterexample that only the solver finds refutes its claim like any other.
    """
    games = sbcgame.symbolic_games(BinCovering, players)
    graph = sbcgame.compare(list(LABELS), games)
    amended = sbcgame.compare(["sne", "ne"], games, where="no-leftover")
    arrows = {f"{a}-implies-{b}": (graph, [(a, b)], "Proved") for a, b in permutations(LABELS, 2)}
    arrows["graph-extended"] = graph, FURTHER, "Proved"
    arrows["sne-implies-ne-amended"] = amended, [("sne", "ne")], "The part on SNEs is proved"
    cells = {f"{price.lower()}-{concept}": (price, concept, value) for price, concept, value, _, _ in CELLS}
    for finding in findings:
        against: tuple[sbcgame.Game, sbcgame.Partition | None] | None = None
        proved = 0
        what = ""
        if finding.name in arrows:
            found, pairs, what = arrows[finding.name]
            proved = min(found.proved_up_to(*pair) for pair in pairs)
            for pair in pairs:
                example = found.counterexample(*pair)
                if example:
                    against = example.game, example.partition
                    break
        elif finding.name in cells:
            price, concept, value = cells[finding.name]
            worst = sbcgame.search("anarchy" if price == "PoA" else "stability", concept, games)
            proved = worst.proved_up_to
            what = f"No {price} is below {worst.value if worst else value}: proved"
            if worst.game and exact.value(worst.value) < value:
                against = worst.game, None
        elif finding.name == "potential":
            proved, against = _raised(covered_totals, games)
            what = "Proved"
            if _raised(leftover, games)[0] >= proved:
                what = "Each also makes the leftover heavier, a simpler potential. Both are proved"
        if against and finding.verdict != "refuted":
            witness = Counterexample("found by the solver", *against)  # type: ignore[arg-type]
            yield attrs.evolve(finding, verdict="refuted", counterexamples=(witness,))
        elif proved and not against:
            line = f"{what} for all real sizes below the volume, up to {proved} items."
            yield attrs.evolve(finding, evidence=(*finding.evidence, line), proved_up_to=proved)
        else:
            yield finding


def _raised(candidate: Potential, games: Any) -> tuple[int, tuple[sbcgame.Game, sbcgame.Partition] | None]:
    """Up to how many items FNE(I) migrations provably raise `candidate`, and where one does not."""
    found = sbcgame.find_potential("fne1", games, candidates=[candidate])
    proved = found.proved_up_to if f"({candidate.name})" in (found.words or "") else 0
    return proved, next(((failed.game, failed.move.origin) for failed in found.failures), None)
