"""The optimum of an additive welfare as an integer program, where players are many and coalitions few."""

from contextlib import closing, suppress

from sbcgame.analysis.exhaustive.candidates import Candidates
from sbcgame.analysis.exhaustive.relaxations import ByShares
from sbcgame.analysis.incumbent import WelfareIncumbent
from sbcgame.games.caches import allowed_in
from sbcgame.solver.set_partitioning import SetPartitioning


def by_integer_program(incumbent: WelfareIncumbent, candidates: Candidates, relaxation: ByShares) -> None:
    """A model's rule about whole partitions is left out, so that there the result may be just a bound."""
    if incumbent.solution is not None:
        incumbent.offer(bound=relaxation.bound(relaxation.start))
    if incumbent.settled():
        return
    allowed = allowed_in(incumbent.game)
    scaled = relaxation.scaled
    most_parts = None if allowed.separable else allowed.most_coalitions
    with suppress(OverflowError):
        program = SetPartitioning(
            candidates.shapes, candidates.stock, most_parts, cp_model_probing_level=0, symmetry_level=0
        )
        search = program.maximize if incumbent.rising else program.minimize
        solvable = False
        with closing(search(dict(enumerate(scaled.values)))) as progress:
            for solution, _, bound in progress:
                if solution is not None:
                    solvable = True
                    found = candidates.partition(tuple(program.taken(solution)))
                    incumbent.offer(found if allowed.whole(found) else None)
                if solvable or incumbent.solution is not None:
                    incumbent.offer(bound=scaled.welfare(bound))
                if incumbent.settled():
                    return
        if not solvable and incumbent.solution is None:
            incumbent.exhausted()
