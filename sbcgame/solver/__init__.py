"""Integer programs, solved by CP-SAT, and exact covers. docs/writing-shortcuts.md has an example."""

from sbcgame.solver.exact_cover import ExactCover
from sbcgame.solver.program import IntegerProgram, Progress
from sbcgame.solver.rational import maximize_rational
from sbcgame.solver.set_partitioning import SetPartitioning

__all__ = ["ExactCover", "IntegerProgram", "Progress", "SetPartitioning", "maximize_rational"]
