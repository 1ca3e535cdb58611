"""The graph of the last section: its arrows, and that it has no others."""

from collections.abc import Iterator, Mapping
from functools import partial
from itertools import permutations

import attrs

from sbcgame_sbc.paper.findings import Finding, all_of
from sbcgame_sbc.paper.trials import LABELS, Case, Claim, Trials
from sbcgame_sbc.requirements import no_leftover

ARROWS = [
    ("fne3", "fne2"),
    ("fne2", "fne1"),
    ("sne", "fne3"),
    ("sne", "msne"),
    ("msne", "fne1"),
    ("sne", "ne"),
]
FURTHER = [("sne", "msne3"), ("msne3", "fne3"), ("msne3", "msne2"), ("msne2", "fne2"), ("msne2", "msne")]
_SOURCE = "section 8"


def _implies(premise: str, conclusion: str, case: Case) -> Trials:
    """Try whether each equilibrium of `premise` is one of `conclusion`."""
    for partition in case.equilibria(premise):
        yield case.instability(conclusion, partition, f"{LABELS[premise]}, but ")


def _without_leftover(case: Case) -> Trials:
    """Try whether each SNE, and each rational partition, is an NE if it has no leftover."""
    for partition in dict.fromkeys(case.equilibria("sne") + case.rational):
        if no_leftover(case.game, partition):
            yield case.instability("ne", partition)


def _arrow(premise: str, conclusion: str) -> Claim[Case]:
    statement = f"{LABELS[premise]} => {LABELS[conclusion]}."
    test = partial(_implies, premise, conclusion)
    return Claim(f"{premise}-implies-{conclusion}", _SOURCE, statement, "stable partition", test)


def _unconnected() -> list[tuple[str, str]]:
    """The ordered pairs of concepts between which the paper's arrows give no path."""
    import networkx

    graph = networkx.DiGraph(ARROWS)
    return [pair for pair in permutations(graph, 2) if not networkx.has_path(graph, *pair)]


def _drawn() -> list[Claim[Case]]:
    """The claims for the paper's arrows, and the amended form of SNE => NE."""
    statement = "With no leftover, every SNE and every rational partition is an NE."
    amended = Claim(
        "sne-implies-ne-amended", "amended", statement, "partition", _without_leftover, kind="amendment"
    )
    return [*(_arrow(*pair) for pair in ARROWS), amended]


def claims() -> list[Claim[Case]]:
    """Every implication to be tried: those drawn, the further ones, and those that should be false."""
    return [*_drawn(), *(_arrow(*pair) for pair in [*FURTHER, *_unconnected()])]


def findings(found: Mapping[str, Finding]) -> Iterator[Finding]:
    """The graph's part of the report, from the findings on its `claims`.

    The graph is complete if every implication that does not follow from it has a counterexample.
    """
    yield from (found[claim.name] for claim in _drawn())
    absent = [found[_arrow(*pair).name] for pair in _unconnected()]
    witnesses = [witness for finding in absent for witness in finding.counterexamples]
    unrefuted = [f"No counterexample was found to {f.statement}" for f in absent if f.verdict != "refuted"]
    yield Finding(
        "graph-complete",
        _SOURCE,
        "Every implication that does not follow from the arrows is false.",
        "open" if unrefuted else "confirmed",
        (*unrefuted, f"{len(witnesses)} of the {len(absent)} have a counterexample:"),
        absent[0].domain,
        tuple(attrs.evolve(witness, why=witness.why.partition(":")[0]) for witness in witnesses),
    )
    statement = "M-SNE(II) and M-SNE(III) extend the graph by five arrows."
    further = all_of(
        "graph-extended", "not in the paper", statement, (found[_arrow(*p).name] for p in FURTHER)
    )
    yield attrs.evolve(further, kind="amendment")
