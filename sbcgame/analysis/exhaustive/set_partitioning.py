"""The optimum of an additive welfare as an integer program, where players are many and coalitions few."""

from collections import Counter
from contextlib import closing, suppress

from sbcgame.analysis.exhaustive.pool import Pool
from sbcgame.analysis.exhaustive.scaling import Scaled
from sbcgame.analysis.record import Record
from sbcgame.clock import tick
from sbcgame.games.caches import allowed_in
from sbcgame.solver import IntegerProgram


def by_integer_program(record: Record, pool: Pool, scaled: Scaled) -> None:
    """A model's rule about whole partitions is left out, so that there the result may be just a bound."""
    source, allowed = pool.source, allowed_in(record.game)
    values = scaled.values
    program = IntegerProgram(linearization_level=2, cp_model_probing_level=0, symmetry_level=0)
    uses: list[dict[int, int]] = [{} for _ in source.counts]
    for shape in pool.shapes:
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
        search = program.maximize if record.rising else program.minimize
        solvable = False
        with closing(search(dict(enumerate(values)))) as progress:
            for solution, _, bound in progress:
                if solution is not None:
                    solvable = True
                    found = pool.partition(
                        tuple(p for p, copies in enumerate(solution) for _ in range(copies))
                    )
                    record.offer(found if allowed.whole(found) else None)
                if solvable or record.partition is not None:
                    record.offer(bound=scaled.welfare(bound))
                if record.settled():
                    return
        if not solvable and record.partition is None:
            record.exhausted()
