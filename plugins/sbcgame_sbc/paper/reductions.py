"""The three reductions from Partition, run both ways over every equilibrium of every small instance."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations_with_replacement
from typing import TypeAlias

import attrs

from sbcgame import InputError
from sbcgame_sbc.model import BinCovering
from sbcgame_sbc.paper import constructions
from sbcgame_sbc.paper.findings import Finding, all_of
from sbcgame_sbc.paper.trials import LABELS, Case, Claim, Trials, outside_the_model, try_claims

Numbers: TypeAlias = tuple[int, ...]


@attrs.frozen
class Reduction:
    """An equilibrium says yes by having `exact_bins` exactly covered bins, or more.

    `amendment` says in words, and `admits` in code, for which instances the game is in the paper's model.
    """

    theorem: int
    build: Callable[[Numbers], BinCovering]
    concepts: tuple[str, ...]
    exact_bins: int
    amendment: str = ""
    admits: Callable[[Numbers], bool] = bool


REDUCTIONS = [
    Reduction(5, constructions.theorem5_reduction, ("fne2", "fne3"), 1),
    Reduction(
        6,
        constructions.theorem6_reduction,
        ("sne",),
        2,
        "the total is even and every number is below half of it",
        lambda numbers: sum(numbers) % 2 == 0 and 2 * max(numbers) < sum(numbers),
    ),
    Reduction(
        9,
        constructions.theorem9_reduction,
        ("msne",),
        1,
        "there are at least two numbers",
        lambda numbers: len(numbers) > 1,
    ),
]


def splits_evenly(numbers: Numbers) -> bool:
    """Whether the numbers can be split into two parts of equal sum."""
    differences = {0}
    for number in numbers:
        differences = {difference + signed for difference in differences for signed in (number, -number)}
    return 0 in differences


def _decides(reduction: Reduction, answer: bool, numbers: Numbers) -> Trials:
    """If the instance has this `answer`, try whether every equilibrium of its game gives that answer."""
    if splits_evenly(numbers) != answer:
        return
    try:
        case = Case(reduction.build(numbers))
    except InputError:  # the claim on instances reports it
        return
    for concept in reduction.concepts:
        equilibria = case.equilibria(concept)
        if not equilibria:
            yield case.against(f"for {list(numbers)} there is no {LABELS[concept]}")
        for partition in equilibria:
            exact = list(map(case.game.total, partition)).count(case.game.volume)
            if (exact >= reduction.exact_bins) != answer:
                why = f"for {list(numbers)} this {LABELS[concept]} gives the wrong answer"
                yield case.against(why, partition)
    yield None


def _in_the_model(reduction: Reduction, admits: Callable[[Numbers], bool], numbers: Numbers) -> Trials:
    """If the instance is admitted, try whether its game obeys the paper's assumptions."""
    if admits(numbers):
        yield outside_the_model(reduction.build, numbers, f"the numbers {list(numbers)}")


def findings(reduction: Reduction, most: int) -> Iterator[Finding]:
    """Whether the reduction answers rightly, and gives games of the paper's model.

    It is tried on all instances of at most `most` numbers, each at most `most` + 2.
    """
    choices = range(1, most + 3)
    instances = [each for count in range(most) for each in combinations_with_replacement(choices, count + 1)]
    instances.sort(key=lambda numbers: (len(numbers), sum(numbers)))
    domain = (
        f"all {len(instances):,} instances of Partition with up to {most} numbers from 1 to {choices[-1]}"
    )
    name = f"theorem-{reduction.theorem}"
    source = f"Theorem {reduction.theorem}"
    valid = "The reduction gives a game of the paper's model"
    claims = [
        Claim("yes", source, "If they do, it has.", "yes-instance", partial(_decides, reduction, True)),
        Claim("no", source, "If not, it has not.", "no-instance", partial(_decides, reduction, False)),
        Claim(
            f"{name}-instance",
            f"proof of {source}",
            f"{valid} for any numbers.",
            "instance",
            partial(_in_the_model, reduction, bool),
            kind="proof step",
        ),
    ]
    if reduction.amendment:
        amended = partial(_in_the_model, reduction, reduction.admits)
        claims.append(
            Claim(
                f"{name}-instance-amended",
                "amended",
                f"{valid} if {reduction.amendment}.",
                "instance",
                amended,
                kind="amendment",
            )
        )
    yes, no, *others = try_claims(claims, instances, domain).values()
    concepts = " or ".join(LABELS[concept] for concept in reduction.concepts)
    sign = "an exactly covered bin"
    if reduction.exact_bins != 1:
        sign = f"{reduction.exact_bins} exactly covered bins"
    statement = f"The numbers split evenly exactly if any given {concepts} of their game has {sign}."
    yield all_of(f"{name}-reduction", source, statement, [yes, no])
    yield from others
