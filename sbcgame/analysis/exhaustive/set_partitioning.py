"""The optimum of an additive welfare as an integer program, where players are many and coalitions few."""

from collections import Counter
from contextlib import closing, suppress

from sbcgame.analysis.exhaustive.candidates import Candidates
from sbcgame.analysis.exhaustive.relaxations import ByShares
from sbcgame.analysis.incumbent import WelfareIncumbent
from sbcgame.clock import tick
from sbcgame.games.caches import allowed_in
from sbcgame.solver import IntegerProgram


def by_integer_program(incumbent: WelfareIncumbent, candidates: Candidates, relaxation: ByShares) -> None:
    """A model's rule about whole partitions is left out, so that there the result may be just a bound."""
    if incumbent.solution is not None:
        incumbent.offer(bound=relaxation.bound(relaxation.start))
    if incumbent.settled():
        return
    source, allowed, scaled = candidates.source, allowed_in(incumbent.game), relaxation.scaled
    values = scaled.values
    program = IntegerProgram(linearization_level=2, cp_model_probing_level=0, symmetry_level=0)
    uses: list[dict[int, int]] = [{} for _ in source.counts]
    for shape in candidates.shapes:
        tick()
        needs = Counter(shape)
        copies = program.variable(min(source.counts[at] // need for at, need in needs.items()))
        for at, need in needs.items():
            uses[at][copies] = need
    with suppress(OverflowError):
        for terms, count in zip(uses, source.counts, strict=True):
            program.constrain(terms, at_least=count, at_most=count)
        if not allowed.separable:
            program.constrain(dict.fromkeys(range(len(values)), 1), at_most=allowed.most_coalitions)
        search = program.maximize if incumbent.rising else program.minimize
        solvable = False
        with closing(search(dict(enumerate(values)))) as progress:
            for solution, _, bound in progress:
                if solution is not None:
                    solvable = True
                    found = candidates.partition(
                        tuple(p for p, copies in enumerate(solution) for _ in range(copies))
                    )
                    incumbent.offer(found if allowed.whole(found) else None)
                if solvable or incumbent.solution is not None:
                    incumbent.offer(bound=scaled.welfare(bound))
                if incumbent.settled():
                    return
        if not solvable and incumbent.solution is None:
            incumbent.exhausted()
