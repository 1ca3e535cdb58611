"""Numbers at which machine integers and floats give out, and checks that a solver really met them."""

from contextlib import contextmanager
from unittest.mock import patch

from sbcgame.solver import program
from sbcgame.solver.master import Master

SCALES = [10**9, 2**31, 10**10, 2**53, 2**63, 10**30]


@contextmanager
def by_cp_sat():
    with patch.object(program, "reports", wraps=program.reports) as reports:
        yield
    assert reports.called, "the solver did not run"


@contextmanager
def by_highs():
    with patch.object(Master, "solve", autospec=True, side_effect=Master.solve) as solve:
        yield
    assert solve.called, "the solver did not run"
