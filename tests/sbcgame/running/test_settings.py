"""A checkpoint and a worker follow a change to whatever a user's code reads, and ignore its own caches."""

import importlib
import json
import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from textwrap import dedent

import pytest

import sbcgame

PLUGIN = """
import collections, functools, types
import numpy
import sbcgame
import fee_settings

{setup}

@sbcgame.concept("costly")
def costly(game, partition):
    fee = {read}
    for move in sbcgame.unilateral_moves(game, partition):
        if move.gain(move.movers[0]) > fee:
            yield move
"""
# How a fee of 0 is set up, how the concept reads it, and how it becomes 1.
SETTINGS = {
    "a global": ("FEE = 0", "FEE", "FEE = 1"),
    "a list": ("FEES = [0]", "FEES[0]", "FEES[0] = 1"),
    "a dict": ("FEES = {'move': [0]}", "FEES['move'][0]", "FEES['move'][0] = 1"),
    "a set": ("FEES = set()", "len(FEES)", "FEES.add('x')"),
    "a deque": ("FEES = collections.deque([0])", "FEES[0]", "FEES[0] = 1"),
    "an array": ("FEES = numpy.zeros(2000, int)", "int(FEES[1000])", "FEES[1000] = 1"),
    "a module's attribute": ("", "fee_settings.FEE", "fee_settings.FEE = 1"),
    "a namespace": ("S = types.SimpleNamespace(fee=0)", "S.fee", "S.fee = 1"),
    "a class's attribute": ("class S: fee = 0", "S.fee", "S.fee = 1"),
    "a slot": ("class S: __slots__ = ['fee']\ns = S()\ns.fee = 0", "s.fee", "s.fee = 1"),
    "a setter": (
        "class S:\n  def __init__(self): self.fee = 0\n  def charge(self, fee): self.fee = fee\ns = S()",
        "s.fee",
        "s.charge(1)",
    ),
    "an argument's namesake": (
        "FEES = [0]\ndef f(FEES):\n  FEES = list(FEES)\n  FEES.append(0)\n  return FEES[0]",
        "f(FEES)",
        "FEES[0] = 1",
    ),
    "a local attribute's namesake": (
        "S = types.SimpleNamespace(fee=0)\ndef f():\n  t = types.SimpleNamespace()\n"
        "  t.fee = S.fee\n  return t.fee",
        "f()",
        "S.fee = 1",
    ),
    "an entry that __setitem__ sets": (
        "class S:\n  fee = 0\n  def __setitem__(self, key, fee): self.fee = fee\ns = S()",
        "s.fee",
        "s['fee'] = 1",
    ),
    "a setter with a builtin's name": (
        "class S:\n  fee = 0\n  def set(self, fee): self.fee = fee\ns = S()",
        "s.fee + len(set())",
        "s.set(1)",
    ),
    "a default": ("def f(fee=0): return fee", "f()", "f.__defaults__ = (1,)"),
    "a cell": ("f = (lambda fee: lambda: fee)(0)", "f()", "f.__closure__[0].cell_contents = 1"),
    "a helper": ("def f(): return 0", "f()", "def f(): return 1"),
    "a partial": ("def g(fees): return fees[0]\nf = functools.partial(g, [0])", "f()", "f.args[0][0] = 1"),
}
OWN_STATE = {
    "a dict": "KNOWN = {}\ndef f(p):\n  KNOWN[p] = 0\n  return KNOWN[p]",
    "a list": "SEEN = []\ndef f(p):\n  SEEN.append(p)\n  return 0",
    "a default": "def f(p, known={}):\n  return known.setdefault(p, 0)",
    "an alias": "KNOWN = {}\ndef f(p):\n  known = KNOWN\n  known[p] = 0\n  return 0",
    "an object": "class F:\n  n = 0\n  def __call__(self, p):\n    self.n += 1\n    return 0\nf = F()",
    "functools.cache": "@functools.cache\ndef f(p): return 0",
}


@pytest.fixture
def plugin(tmp_path, monkeypatch):
    """Makes an importable module, as a worker has its own copy of one."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    (tmp_path / "fee_settings.py").write_text("FEE = 0")

    def load(setup, read):
        (tmp_path / "fee_plugin.py").write_text(PLUGIN.format(setup=dedent(setup), read=read))
        sys.modules.pop("fee_plugin", None)
        return importlib.import_module("fee_plugin")

    yield load
    sys.modules.pop("fee_plugin", None)
    sys.modules.pop("fee_settings", None)


def is_like_nash(module, **running):
    games = [sbcgame.new_game("additive", values=[[0, 1], [1, 0]])]
    return sbcgame.compare([module.costly, "nash"], games, **running).implies("costly", "nash")


@pytest.mark.parametrize("place", SETTINGS)
def test_a_checkpoint_is_refused_after_a_change_and_resumes_without_one(place, plugin, tmp_path):
    setup, read, change = SETTINGS[place]
    file = tmp_path / "place.json"
    assert is_like_nash(plugin(setup, read), checkpoint=file)
    module = plugin(setup, read)
    assert is_like_nash(module, checkpoint=file)
    before = file.read_bytes()
    exec(change, vars(module))
    with pytest.raises(sbcgame.InputError, match="different sweep"):
        is_like_nash(module, checkpoint=file)
    assert file.read_bytes() == before


def test_the_refusal_names_the_variable(plugin, tmp_path):
    module = plugin("FEES = [0]", "FEES[0]")
    is_like_nash(module, checkpoint=tmp_path / "place.json")
    module.FEES[0] = 1
    with pytest.raises(sbcgame.InputError, match="its code reads FEES, which has changed"):
        is_like_nash(module, checkpoint=tmp_path / "place.json")


@pytest.mark.parametrize("state", OWN_STATE)
def test_a_part_with_its_own_cache_resumes_here_and_in_a_new_process(state, plugin, tmp_path):
    file = tmp_path / "place.json"
    warm = plugin(OWN_STATE[state], "f(partition)")
    for module in (warm, warm, plugin(OWN_STATE[state], "f(partition)")):
        assert is_like_nash(module, checkpoint=file)
        assert json.loads(file.read_text())["done"] == 1


def test_an_experiment_follows_a_listed_games_rule_and_ignores_its_cache(tmp_path):
    shares, known = [1], {}

    @sbcgame.payoff_rule("shares")
    def rule(game, coalition):
        alias = known
        return [alias.setdefault(coalition, 0) + shares[0]] * len(coalition)

    def rows():
        games = [sbcgame.new_game("sbc", sizes=[1] * n, volume=2, payoff=rule) for n in range(1, 5)]
        return list(sbcgame.experiment(["nash"], games, checkpoint=tmp_path / "place.jsonl").rows)

    first = rows()
    assert rows() == first
    known.clear()
    assert rows() == first
    shares[0] = 2
    with pytest.raises(sbcgame.InputError, match="its code reads shares"):
        rows()


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="others start slowly")
@pytest.mark.parametrize("place", SETTINGS)
def test_a_worker_that_is_kept_follows_a_change(place, plugin):
    setup, read, change = SETTINGS[place]
    module = plugin(setup, read)
    is_like_nash(module)  # so that the worker need not load anything
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        assert is_like_nash(module, executor=pool)
        exec(change, vars(module))
        assert not is_like_nash(module, executor=pool)


def test_a_class_that_was_sent_to_a_thread_still_sees_its_variables():
    fee = 0

    class Fees:
        def now(self):
            return fee

    concept = sbcgame.concept("asks")(lambda game, partition: ["too dear"] * Fees().now())
    with ThreadPoolExecutor(1) as pool:
        sbcgame.compare([concept, "nash"], sbcgame.all_games("sbc", 1), executor=pool)
    fee = 1
    assert Fees().now() == 1
