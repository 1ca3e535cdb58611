"""The families that bound the prices from above. Members are computed, and closed forms fitted to them."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from itertools import islice

import attrs

import sbcgame
from sbcgame import Partition
from sbcgame.fitting import fitted_formula
from sbcgame_sbc.model import BinCovering
from sbcgame_sbc.paper import constructions
from sbcgame_sbc.paper.findings import Counterexample, Finding
from sbcgame_sbc.paper.trials import LABELS, Case, Claim, Trials, outside_the_model, try_claims

# The definition of an SNE tries every set of players, so larger games use the shortcuts.
_MOST_PLAYERS_BY_DEFINITION = 12


@attrs.frozen
class Family:
    """A sequence of games `build(n)`, with a poor equilibrium in each, and what the paper claims of them.

    The equilibrium deals the players in order into bins of `lengths(n)`. The claims are its `welfare(n)`,
    the game's `optimum(n)`, and the `limit` of their ratio.
    """

    name: str
    source: str
    build: Callable[[int], BinCovering]
    lengths: Callable[[int], list[int]]
    welfare: Callable[[int], int]
    optimum: Callable[[int], int]
    limit: Fraction

    def equilibrium(self, n: int) -> Partition:
        players = iter(self.build(n).players)
        return Partition([tuple(islice(players, length)) for length in self.lengths(n)])


GRAND_BIN = Family(
    "grand-bin",
    "Theorem 1",
    constructions.grand_bin_family,
    lengths=lambda n: [2 * n],
    welfare=lambda n: 1,
    optimum=lambda n: n,
    limit=Fraction(0),
)
THEOREM_3 = Family(
    "theorem-3",
    "Theorem 3",
    constructions.theorem3_family,
    lengths=lambda n: [2] * n + [2 * n] * 2,
    welfare=lambda n: n + 2,
    optimum=lambda n: 2 * n,
    limit=Fraction(1, 2),
)
THEOREM_7 = attrs.evolve(
    THEOREM_3,
    name="theorem-7",
    source="Theorem 7",
    build=constructions.theorem7_family,
    lengths=lambda n: [2] * n + [n] * 2,
)


@cache
def _optimum(game: BinCovering) -> int:
    return int(sbcgame.optimum(game, shortcuts=False).welfare)


def _welfare(family: Family, concept: str, n: int) -> int | Counterexample:
    """The welfare of the family's partition in game n, or a counterexample if it is no equilibrium.

    For `sne`, every other equilibrium must have the same welfare.
    """
    case = Case(family.build(n))
    partition = family.equilibrium(n)
    game = case.game
    welfare = case.welfare(partition)
    if concept != "sne":
        return case.instability(concept, partition) or welfare
    fast = game.player_count > _MOST_PLAYERS_BY_DEFINITION
    if not (verdict := sbcgame.check(game, partition, concept, shortcuts=fast)):
        return case.against(f"{verdict}", partition)
    for other in sbcgame.equilibria(game, concept, up_to_symmetry=True, shortcuts=fast):
        if case.welfare(other) != welfare:
            return case.against(f"this SNE covers {case.welfare(other)} bins, not {welfare}", other)
    return welfare


def limit_of(family: Family, concept: str, members: range) -> Finding:
    """Whether the members have the claimed welfares, and the formulas fitted to these the claimed limit."""
    import sympy

    n = sympy.Symbol("n")
    domain = f"{family.build.__name__}(n) for n = {members[0]} to {members[-1]}"
    if concept == "sne" and family.build(members[-1]).player_count > _MOST_PLAYERS_BY_DEFINITION:
        domain += f"; above {_MOST_PLAYERS_BY_DEFINITION} items the SNEs come from Lemma 5"
    statement = (
        f"{'Every' if concept == 'sne' else 'Some'} {LABELS[concept]} of the family has welfare "
        f"{family.welfare(n)} of {family.optimum(n)}, a ratio with limit {family.limit}."
    )
    finding = partial(Finding, f"{family.name}-family", family.source, statement, domain=(domain,))

    welfares = {}
    for at in members:
        welfare = _welfare(family, concept, at)
        if isinstance(welfare, Counterexample):
            return finding("refuted", ("Fails for a member:",), counterexamples=(welfare,))
        welfares[at] = welfare
    optima = {at: _optimum(family.build(at)) for at in members}
    computed = "Computed " + ", ".join(f"{welfares[at]} of {optima[at]}" for at in members)
    for at in members:
        if (welfares[at], optima[at]) != (family.welfare(at), family.optimum(at)):
            wrong = Counterexample(f"for n = {at} it is {welfares[at]} of {optima[at]}", family.build(at))
            return finding("refuted", (f"{computed}.",), counterexamples=(wrong,))

    ratio = fitted_formula({at: Fraction(welfares[at], optima[at]) for at in members}, "n", optima)
    if ratio is None:
        return finding("open", (f"{computed}: too few members to fit a closed form.",))
    evidence = (
        f"{computed}. Conjecture from these: the ratio is {ratio.expression}, and tends to {ratio.limit}."
    )
    return finding("confirmed" if ratio.limit == family.limit else "refuted", (evidence,))


def within_the_model(family: Family, members: range) -> list[Finding]:
    """Findings on whether the family's games obey the paper's assumptions: from n = 1, and from n = 2."""

    def test(least: int, n: int) -> Trials:
        if n >= least:
            yield outside_the_model(family.build, n, f"n = {n}")

    statement = "The construction is a game of the paper's model for every n >= {}."
    name = f"{family.name}-instance"
    source = f"proof of {family.source}"
    claims = [
        Claim(name, source, statement.format(1), "member", partial(test, 1), kind="proof step"),
        Claim(
            f"{name}-amended", "amended", statement.format(2), "member", partial(test, 2), kind="amendment"
        ),
    ]
    return list(try_claims(claims, range(1, members.stop), f"n = 1 to {members[-1]}").values())
