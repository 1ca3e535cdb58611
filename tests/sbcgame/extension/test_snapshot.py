"""Wherever a user keeps a setting, a change of it must outdate what was compiled."""

import os
import sys
import threading
from collections import ChainMap, deque
from types import MappingProxyType, ModuleType

import attrs
import pytest

from sbcgame.extension.users_code.snapshot import CodeSnapshot
from sbcgame.extension.users_code.walk import Walk

FEE, SETTINGS, QUEUE, LOCAL, MODULE = 1, {}, deque([1]), threading.local(), ModuleType("fees")
VIEW, CHAIN, GET = MappingProxyType(SETTINGS), ChainMap(SETTINGS), SETTINGS.get


def holder():
    return holder.fee


def importing():
    from fees import fee

    return fee


class Fee:
    def __call__(self):
        return FEE


READERS = {
    "a function's attribute": holder,
    "the environment": lambda: int(os.environ["FEE"]),
    "a deque": lambda: QUEUE[0],
    "a thread's own": lambda: LOCAL.fee,
    "a view": lambda: VIEW["fee"],
    "a chain": lambda: CHAIN["fee"],
    "a bound method": lambda: GET("fee"),
    "a late import": importing,
    "a module as a default": lambda module=MODULE: module.fee,
    "getattr": lambda: getattr(MODULE, "fee", None),
    "a callable object": Fee(),
}


def test_what_refuses_to_be_looked_at_counts_as_changed():
    view = memoryview(b"fees")
    watch = CodeSnapshot(lambda: view)
    assert watch.unchanged()
    view.release()
    assert not watch.unchanged() and not CodeSnapshot(lambda: view).unchanged()


@pytest.mark.parametrize("place", READERS)
def test_a_change_is_noticed(monkeypatch, place):
    def charge(amount):
        holder.fee = QUEUE[0] = LOCAL.fee = SETTINGS["fee"] = MODULE.fee = amount
        monkeypatch.setitem(globals(), "FEE", amount)
        monkeypatch.setenv("FEE", str(amount))

    monkeypatch.setitem(sys.modules, "fees", MODULE)
    charge(1)
    watch = CodeSnapshot(read := READERS[place])
    assert read() == 1 and watch.unchanged()
    charge(2)
    assert read() == 2 and not watch.unchanged()


def test_attrs_evolve_is_never_taken_for_a_users_function(monkeypatch):
    """From Python 3.13 on, attrs puts it into every class, and gives it the module of the latest one."""
    monkeypatch.setattr(attrs.evolve, "__module__", __name__)
    kind = type("Settings", (), {"__replace__": attrs.evolve})
    assert Walk([kind, attrs.evolve]).functions == []
