"""A proof spends most of its time on checking itself. These thin that, for tests about something else.

Most tests get them through the fixtures of conftest.py.
"""

from sbcgame.translation import cross_check
from sbcgame.translation.theorems import reading_check, theorem

# What is known of bundled concepts outlives a test, so lighter findings are kept apart from the full ones.
_LIGHTLY_CHECKED = {}


def check_few_paths(monkeypatch):
    effort = cross_check._FOR_BUNDLED_CODE._replace(paths=20)
    monkeypatch.setattr(cross_check, "_FOR_BUNDLED_CODE", effort)
    monkeypatch.setattr(cross_check, "_FOR_A_USERS_CODE", effort)


def check_no_formula(monkeypatch):
    def skip(check):
        check.space.fully_checked = False

    monkeypatch.setattr(cross_check._CrossCheck, "run", skip)


def check_small_readings(monkeypatch):
    effort = reading_check._FOR_BUNDLED_CODE._replace(players=3, sizes=0)
    monkeypatch.setattr(reading_check, "_FOR_BUNDLED_CODE", effort)
    monkeypatch.setattr(reading_check, "_FOR_A_USERS_CODE", effort)
    monkeypatch.setattr(theorem, "_ABOUT_BUNDLED", _LIGHTLY_CHECKED)
