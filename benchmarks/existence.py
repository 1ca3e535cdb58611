"""Proofs of existence beside a Z3 model written for the one question, in processor seconds.

Both go through 1, 2, 3... players, until some game has no equilibrium.
"""

from functools import partial
from itertools import product

import z3
from sympy.utilities.iterables import multiset_partitions

import sbcgame
from sbcgame import exact, parameters
from timing import cpu_timed, print_table, verdict


@sbcgame.payoff_rule("next-side")
def next_side(game, coalition):
    return [sum(game.likes[p][q // 3] for q in coalition if q % 3 == (p + 1) % 3) for p in coalition]


@sbcgame.model("three-sides", payoff=next_side)
class ThreeSides(sbcgame.Game):
    """Each side ranks the next. A partner valued below 0 is not on the list."""

    likes: tuple = sbcgame.parameter(parameters.table_of(exact.number), "Values.", per_player=True)

    def allows(self, coalition):
        return len(coalition) == 1 or sorted(player % 3 for player in coalition) == [0, 1, 2]

    @classmethod
    def unknowns(cls, players, unknown):
        return {"likes": [[unknown.real() for _ in range((players + 2) // 3)] for _ in range(players)]}


def three_sides(count):
    likes = [[z3.Real(f"likes_{p}_{q}") for q in range(count)] for p in range(count)]
    triples = list(product(*(range(side, count, 3) for side in range(3))))
    pays = {triple: {p: likes[p][triple[(p + 1) % 3]] for p in triple} for triple in triples}

    def matchings(paid, start):
        yield paid
        for at, triple in enumerate(triples[start:], start):
            if paid.keys().isdisjoint(triple):
                yield from matchings(paid | pays[triple], at + 1)

    for paid in matchings({}, 0):
        blocking = [z3.And([pay > paid.get(p, 0) for p, pay in pays[t].items()]) for t in triples]
        yield z3.Or([*blocking, *(pay < 0 for pay in paid.values())])


def additive(symmetric, consent, count):
    def value(p, q):
        return z3.Real(f"value_{sorted([p, q]) if symmetric else [p, q]}")

    def paid(p, coalition):
        return z3.Sum([z3.RealVal(0), *(value(p, q) for q in coalition if q != p)])

    for partition in multiset_partitions(list(range(count))):
        yield z3.Or(
            [
                z3.And([paid(p, hosts) > paid(p, home), *(value(q, p) >= 0 for q in hosts if consent)])
                for home in partition
                for p in home
                for hosts in [*partition, []]
                if hosts is not home
            ]
        )


def directly(unstable, most):
    for count in range(1, most + 1):
        solver = z3.Solver()
        solver.add(*unstable(count))
        if solver.check() == z3.sat:
            return count - 1
    return most


def ours(concept, model, most, **terms):
    return sbcgame.search(
        "no-equilibrium", concept, sbcgame.symbolic_games(model, most, **terms)
    ).proved_up_to


CASES = {
    "Three sides: no `core` at 9": (partial(ours, "core", ThreeSides, remainder="free"), three_sides, 9),
    "Additive: no `individual` at 5": (partial(ours, "individual", "additive"), partial(additive, 0, 1), 5),
    "Symmetric additive: `individual` exists up to 5": (
        partial(ours, "individual", "additive", symmetric=1),
        partial(additive, 1, 1),
        5,
    ),
}

if __name__ == "__main__":
    ours("nash", "additive", 2)  # loads the libraries
    rows = []
    for title, (prove, unstable, most) in CASES.items():
        own, proved = cpu_timed(partial(prove, most))
        direct, expected = cpu_timed(partial(directly, unstable, most))
        assert proved == expected
        rows.append([title, own, direct, own / direct, verdict(own <= 5 * direct)])
    print_table(["case", "ours (s)", "direct (s)", "ratio", "target 5"], rows)
