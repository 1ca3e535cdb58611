"""`solve` for concepts that count votes, beside a Z3 model written for each, in processor seconds."""

import random
from functools import partial
from itertools import combinations, permutations

import z3

import sbcgame
from timing import cpu_timed, print_table, verdict

SECONDS = 20


@sbcgame.concept("two-vetoes")
def two_vetoes(game, partition):
    for move in sbcgame.unilateral_moves(game, partition):
        if move.benefits(move.movers) and sum(map(move.harms, move.hosts)) < 2:
            yield move


def sign(value):
    return (value > 0) - (value < 0)


# By a voter's value for the mover: its vote as a host and as one who is left. Then the total that blocks.
VOTES = {
    "joint-majority": (lambda value: -sign(value), sign, 1),
    "majority-out": (lambda value: 0, sign, 1),
    two_vetoes: (lambda value: int(value < 0), lambda value: 0, 2),
}


def directly(values, concept):
    """Written as text, which Z3 reads sooner than its Python classes. None if it is out of time."""
    (as_host, as_left, blocking), players = VOTES[concept], range(len(values))

    def together(i, j):
        return "true" if i == j else f"x{min(i, j)}_{max(i, j)}"

    def at_least(bound, terms):
        bound -= sum(weight for _, weight in terms if weight < 0)
        terms = [(name if weight > 0 else f"(not {name})", abs(weight)) for name, weight in terms if weight]
        names, weights = (" ".join(map(str, column)) for column in zip(*terms, ("false", 1), strict=True))
        return f"((_ pbge {max(bound, 0)} {weights}) {names})"

    text = [f"(declare-const {together(*pair)} Bool)" for pair in combinations(players, 2)]
    for i, j, k in permutations(players, 3):
        text += [f"(assert (=> {together(i, j)} {together(j, k)} {together(i, k)}))"] * (i < k)
    for i in players:
        others = [k for k in players if k != i]
        for hosts in [*([(together(j, k), k) for k in others] for j in others), []]:
            keeps = [(together(i, k), values[i][k]) for k in others] + [(x, -values[i][k]) for x, k in hosts]
            votes = [(together(i, k), as_left(values[k][i])) for k in others]
            votes += [(x, as_host(values[k][i])) for x, k in hosts]
            text.append(f"(assert (or {at_least(0, keeps)} {at_least(blocking, votes)}))")
    solver = z3.Solver()
    solver.set(timeout=1000 * SECONDS)
    solver.from_string("".join(text))
    return {"sat": True, "unsat": False}.get(str(solver.check()))


def ours(values, concept):
    try:
        return bool(sbcgame.solve(sbcgame.new_game("additive", values=values), concept, time_limit=SECONDS))
    except sbcgame.NoEquilibrium:
        return False
    except sbcgame.OutOfTime:
        return None


def ring(teams, size):
    """Teams of friends, each of which likes the next one more than the one before, and no other."""

    def value(i, j):
        return {0: 3 * (i != j), 1: 2, teams - 1: 1}.get((j // size - i // size) % teams, -4 * size)

    return [[value(i, j) for j in range(teams * size)] for i in range(teams * size)]


def uniform(count, least, most, seed):
    rng = random.Random(seed)
    return [[rng.randint(least, most) * (i != j) for j in range(count)] for i in range(count)]


def hidden_ring(count, seed):
    """A ring of five among players with random values, who may like its members."""
    values, five, order = (
        uniform(count, -9, 9, seed),
        ring(5, 1),
        random.Random(seed).sample(range(count), count),
    )
    for i, row in zip(order, five, strict=False):
        values[i] = [-5] * count
        for j in order[5:]:
            values[j][i] = -9
        for j, value in zip(order, row, strict=False):
            values[i][j] = value
    return values


def rivals(count, seed):
    """Of each two players, one likes the other and is disliked."""
    values = uniform(count, 1, 9, seed)
    for pair in combinations(range(count), 2):
        i, j = pair if random.Random(str((pair, seed))).random() < 0.5 else pair[::-1]
        values[i][j] *= -2
    return values


CASES = {
    "A ring": (ring(21, 1), "joint-majority"),
    "A ring of pairs": (ring(11, 2), "joint-majority"),
    "A ring among random values": (hidden_ring(22, 1), "joint-majority"),
    "The same, larger": (hidden_ring(30, 2), "joint-majority"),
    "Rivals, 1": (rivals(22, 1), "majority-out"),
    "Rivals, 2": (rivals(22, 2), two_vetoes),
    "Random, -9..6": (uniform(22, -9, 6, 3), two_vetoes),
}

if __name__ == "__main__":
    ours(ring(13, 1), "joint-majority")  # loads the libraries
    rows = []
    for title, (values, concept) in CASES.items():
        (own, exists), (direct, expected) = (
            cpu_timed(partial(way, values, concept)) for way in (ours, directly)
        )
        assert exists == expected or None in (exists, expected)
        name = getattr(concept, "name", concept)
        rows.append([title, len(values), name, exists, own, direct, own / direct, verdict(own <= 3 * direct)])
    print_table(["game", "players", "concept", "exists", "ours (s)", "direct (s)", "ratio", "target 3"], rows)
