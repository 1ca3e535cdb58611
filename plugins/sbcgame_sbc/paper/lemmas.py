"""Lemmas 1, 4, 5 and 6, the existence of an SNE, and the order of potentials."""

from collections.abc import Callable
from functools import partial
from itertools import combinations

from sbcgame import Game, Partition
from sbcgame_sbc import algorithms
from sbcgame_sbc.paper.trials import Case, Claim, Trials


def improves(case: Case, algorithm: Callable[[Game, Partition], Partition], concept: str) -> Trials:
    """Try whether the algorithm turns each admissible start into an equilibrium of at least its welfare."""
    starts = case.reasonable if concept == "ne" else case.rational
    for start in starts:
        result = case.game.partition(algorithm(case.game, start))
        if case.welfare(result) < case.welfare(start):
            yield case.against(f"from {start} the welfare falls", result)
        yield case.instability(concept, result, f"reached from {start}, and ")


def _after_step_3(case: Case) -> Trials:
    """Try the claim that no covered item exceeds one in the leftover, after step 3 of FFD-LPT.

    It uses the rational partitions that steps 1 to 3 leave as they are.
    """
    size = case.game.weight
    for partition in case.rational:
        leftover = case.game.leftover(partition)
        others = [size(player) for player in case.game.players if player not in leftover]
        if leftover and others and max(map(size, leftover)) <= min(others):
            holds = max(others) <= min(map(size, leftover))
            yield None if holds else case.against("step 3 ends here, with the smallest left over", partition)


def lemma5(case: Case, is_strong: Callable[[Case, Partition], bool]) -> Trials:
    """Try whether `is_strong` agrees with the test of Lemma 5 on each reasonable partition."""
    for partition in case.reasonable:
        strong = is_strong(case, partition)
        if strong != algorithms.satisfies_lemma5(case.game, partition):
            why = "stable, but a bin is no minimum subset" if strong else "minimum subsets, but not stable"
            yield case.against(why, partition)
        yield None


def _strong_exists(case: Case) -> Trials:
    yield case.instability("sne", case.game.partition(algorithms.subset_sum_sne(case.game)))


def _potentials_compare(case: Case) -> Trials:
    """Try, for each two potentials of the game, that neither is a prefix of the other."""
    by_totals = {tuple(sorted(map(case.game.total, filter(case.game.covers, p)))): p for p in case.reasonable}
    for (one, partition), (other, rival) in combinations(by_totals.items(), 2):
        prefix = all(a == b for a, b in zip(one, other, strict=False))
        yield case.against(f"its potential and that of {rival} do not compare", partition) if prefix else None


LEMMA_1 = Claim[Case](
    "lemma-1",
    "Lemma 1",
    "From any reasonable partition, FFD-LPT gives an NE of at least its welfare.",
    "start",
    lambda case: improves(case, algorithms.ffd_lpt, "ne"),
)
OBSERVATION = Claim(
    "lemma-1-observation",
    "proof of Lemma 1",
    "After step 3, no item in a covered bin is bigger than any in the leftover.",
    "partition",
    _after_step_3,
    kind="proof step",
)
LEMMA_4 = Claim[Case](
    "lemma-4",
    "Lemma 4",
    "For any rational partition there is an FNE(III) of at least its welfare.",
    "start",
    lambda case: improves(case, algorithms.improve_to_fne3, "fne3"),
)
LEMMA_5 = Claim(
    "lemma-5",
    "Lemma 5, with an uncovered bin as infinite",
    "A reasonable partition is an SNE exactly if its covered bins, lightest first, are minimum subsets.",
    "partition",
    partial(lemma5, is_strong=lambda case, partition: case.holds("sne", partition)),
)
LEMMA_6 = Claim[Case](
    "lemma-6",
    "Lemma 6",
    "For any rational partition there is an M-SNE of at least its welfare.",
    "start",
    lambda case: improves(case, algorithms.improve_to_msne, "msne"),
)
EXISTENCE = Claim(
    "sne-exists", "Theorem 6", "Taking one minimum subset after another gives an SNE.", "game", _strong_exists
)
ORDER = Claim(
    "potentials-compare",
    "section 5.2, strengthened",
    "The order leaves out a vector and its prefix, but no two potentials of one game are such a pair.",
    "pair",
    _potentials_compare,
    kind="amendment",
)

CLAIMS = [LEMMA_1, OBSERVATION, LEMMA_4, LEMMA_5, LEMMA_6, EXISTENCE, ORDER]
