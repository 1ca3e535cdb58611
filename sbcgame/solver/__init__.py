"""Integer programs, solved by CP-SAT. docs/writing-shortcuts.md has an example."""

from sbcgame.solver.program import IntegerProgram, Progress
from sbcgame.solver.rational import maximize_rational

__all__ = ["IntegerProgram", "Progress", "maximize_rational"]
