"""The PoA and PoS columns of Table 1. An infimum needs a lower bound, and a family that approaches it."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from functools import partial

from sbcgame_sbc.paper.families import GRAND_BIN, THEOREM_3, THEOREM_7, Family
from sbcgame_sbc.paper.findings import Finding, all_of
from sbcgame_sbc.paper.trials import LABELS, Case, Claim, Trials

_HALF = Fraction(1, 2)
# The price, the concept, the value claimed, where, and the family; 1 needs none, as no ratio is higher.
CELLS: list[tuple[str, str, Fraction, str, Family | None]] = [
    ("PoA", "ne", Fraction(0), "Table 1, Theorem 1", GRAND_BIN),
    ("PoS", "ne", Fraction(1), "Table 1, Theorem 1", None),
    ("PoA", "fne1", _HALF, "Table 1, Theorem 3", THEOREM_3),
    ("PoS", "fne1", Fraction(1), "Table 1, Theorem 2", None),
    ("PoA", "fne2", _HALF, "Table 1, Theorem 3", THEOREM_3),
    ("PoS", "fne2", Fraction(1), "Table 1, Theorem 4", None),
    ("PoA", "fne3", _HALF, "Table 1, Theorem 3", THEOREM_3),
    ("PoS", "fne3", Fraction(1), "Table 1, Theorem 4", None),
    ("PoA", "msne", _HALF, "Table 1, Theorem 8", THEOREM_7),
    ("PoS", "msne", Fraction(1), "Table 1, Theorem 8", None),
    ("PoA", "sne", _HALF, "Table 1, Theorem 7", THEOREM_7),
    ("PoS", "sne", _HALF, "Table 1, Theorem 7", THEOREM_7),
    ("PoA", "msne2", _HALF, "section 7", THEOREM_7),
    ("PoS", "msne2", Fraction(1), "section 7", None),
    ("PoA", "msne3", _HALF, "section 7", THEOREM_7),
    ("PoS", "msne3", Fraction(1), "section 7", None),
]


def _at_least(price: str, concept: str, value: Fraction, case: Case) -> Trials:
    """Yield the game's price, or a counterexample if it is below `value` or lacks an equilibrium."""
    equilibria = case.equilibria(concept)
    if not equilibria:
        yield case.against(f"there is no {LABELS[concept]}")
    elif case.optimum:
        choose = min if price == "PoA" else max
        extreme = choose(equilibria, key=case.welfare)
        ratio = Fraction(case.welfare(extreme), case.optimum)
        yield ratio if ratio >= value else case.against(f"the {price} is {ratio}", extreme)


def lower_bounds() -> list[Claim[Case]]:
    """For each cell of the table, the claim that no game's price is below its value."""
    return [
        Claim(
            f"{price.lower()}-{concept}",
            source,
            f"No game's {price} is below {value}.",
            "coverable game",
            partial(_at_least, price, concept, value),
            "Least found",
            min,
        )
        for price, concept, value, source, _ in CELLS
    ]


def cells(bounds: Mapping[str, Finding], limit_of: Callable[[Family, str], Finding]) -> Iterator[Finding]:
    """A finding for each cell: its lower bound and, for a value below 1, the family that approaches it."""
    for claim, (price, concept, value, source, family) in zip(lower_bounds(), CELLS, strict=True):
        parts = [bounds[claim.name]]
        if value != 1:
            assert family and family.limit == value
            parts.append(limit_of(family, concept))
        yield all_of(claim.name, source, f"The {price} of {LABELS[concept]} is {value}.", parts)
