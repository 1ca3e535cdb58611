"""A kernel that tests many coalitions beside one. It is apart from `kernels`, as few searches compile it."""

from sbcgame.engine import layout as at
from sbcgame.engine.machine import judge_pair, words
from sbcgame.solver.kernel import Array, Word, kernel


@kernel
def judge_beside(program: Array, table: Array, registers: Array, masks: Array, verdicts: Array) -> Word:
    """Write for each of the tables' `masks` whether it HOLDS beside the coalition at CHOSEN, or FAILS."""
    code, cells, work = words(program), words(table), words(registers)
    for position in range(work[at.POSITION], len(masks)):
        work[at.POSITION] = position
        work[at.FUEL] -= 1
        if work[at.FUEL] < 0:
            return at.PAUSE
        verdict = judge_pair(code, cells, work, work[at.CHOSEN], masks[position])
        if verdict < 0:
            return verdict
        verdicts[position] = verdict
    return at.DONE
