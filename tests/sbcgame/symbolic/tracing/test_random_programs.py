"""Concepts drawn from a grammar of stateful Python. Each is refused, or followed rightly."""

import collections
import functools
import linecache
import os
import random

import pytest
import sympy

import sbcgame
from sbcgame.proofs.prover import is_stable
from sbcgame.translation.cross_check import Translation, cross_check
from traced import space_of

GRAMMAR = {
    "number": """
        a | b | 0 | 1 | -1 | 100 | 10**6 | paid[m.movers[0]] | gain(m) | gain(m) | len(xs) | len(m.hosts)
        len(s) | ({number} + {number}) | ({number} - {number}) | max({number}, {number}) | abs({number})
        ({number} if {truth} else {number}) | sum(xs) | sum(1 for p in m.members if {truth}) | d.get(0, 0)
        min(xs, default={number}) | next((x for x in xs if x > {number}), 0) | f({number}) | ({number} or 1)
        (xs[-1] if xs else 0) | sorted([{number}, {number}])[0] | sum(d.values()) | len(ys) | {key}
        len({{{key}, {key}}}) | d.get({key}, 1) | len(d) | c[{key}] | len(c.most_common(n=1)) | o.value
        h({number}, by={number}) | h({number}, **{{'by': 100}}) | h(*xs[:1]) | h(x={number})
        sum(xs, start={number}) | max(xs, key=abs, default=0) | sorted(xs + [1], reverse={truth})[0]
        (Score({number}) + Score({number})).value | max(Score({number}), o).value | Score({number})[0]
        cached({key}) | {{{key}: {number}, {key}: 1}}.get(0, 0) | sum(k for k, _ in enumerate(xs, start=1))
    """,
    "key": """
        m.movers[0] | len(xs) | int({truth}) | max(m.members, key=m.gain) | int(sympy.sign({number}))
        sum(1 for p in m.members if m.harms(p)) | sorted(m.members, key=m.gain)[0]
    """,
    "truth": """
        m.benefits(m.movers) | m.harms(m.hosts) | bool({number} > {number}) | {number} == {number} | bool(xs)
        (not {truth}) | ({truth} and {truth}) | ({truth} or {truth}) | (0 <= {number} < {number}) | (0 in s)
        any(x > {number} for x in xs) | all(m.benefits(p) for p in m.hosts) | ({number} in xs) | ({key} in d)
        bool(gain(m) > 100) | bool(gain(m) < -10**6) | ({key} in {{{key}, 1}}) | ({key} in s) | s >= {{{key}}}
        (({key}, 0) in {{({key}, {key})}}) | (Score({number}) < o) | bool(Score({number})) | ({number} in o)
        (Score({number}) == o) | s.isdisjoint([{key}]) | (Score({number}) in [o, Score(1)])
        (frozenset([{key}]) == s) | (Pair({key}, 1) in {{Pair(0, 1)}}) | (Tally(xs) < 1)
    """,
    "step": """
        a = {number} | b += {number} | a, b = b, a | xs.append({number}) | s.add({key}) | ys = xs | ys = []
        d[{key}] = {number} | ys.append(1) | xs = [x for x in xs if {truth}] | s -= {{0}} | xs += [b]
        if {truth}:;>{block} | if {truth}:;>{block};else:;>{block} | if {truth}:;>continue | g({truth})
        if {truth}:;>break | if {truth} and {truth}:;>yield m | if {truth}:;>return | xs.clear()
        try:;>b = xs.pop();except IndexError:;>{block} | for p in m.members:;>{block};else:;>{block}
        for p in m.hosts:;>if {truth}:;>>break;else:;>break | while len(xs) > 1 and {truth}:;>xs.pop(0)
        while xs:;>if xs.pop() > 100:;>>break;else:;>{block} | for p in xs[:1]:;>a = p;else:;>continue
        s.update(p for p in m.members if len(s) < 2) | xs.extend(1 for p in m.members if len(xs) < 2)
        s.update([{key}]) | s.discard({key}) | c[{key}] += 1 | c.update([{key}]) | d.setdefault({key}, 2)
        d.update({{{key}: 1}}) | d.pop({key}, None) | s = {{{key} for p in m.members}} | o.value += {number}
        o = Score({number}) | xs.sort(key=abs, reverse=True) | d = dict.fromkeys([{key}], 1) | s ^= {{{key}}}
    """,
    "block": "{step} | {step};{step}",
}
FORMS = {
    kind: [form.strip() for line in text.split("\n") for form in line.split(" | ") if form.strip()]
    for kind, text in GRAMMAR.items()
}
MODULES = sbcgame, collections, functools, sympy
PROGRAM = """
Pair = collections.namedtuple("Pair", "one other")
class Score:
    def __init__(self, value):
        self.value = value
    def __lt__(self, other):
        return bool(self.value + 100 < other.value)
    def __eq__(self, other):
        return bool(abs(self.value - other.value) < 2)
    def __add__(self, other):
        return Score(max(self.value, other.value))
    def __bool__(self):
        return bool(self.value > 100)
    def __contains__(self, number):
        return bool(0 < number < self.value)
    def __getitem__(self, at):
        return self.value + at
class Tally:
    def __init__(self, notes):
        self.notes = notes
    def __lt__(self, most):
        self.notes.append(0)
        return len(self.notes) <= most
def gain(move):
    before, after = move.change(move.movers[0])
    return after - before
def h(x=0, *more, by=1):
    return x - by
def drawn(game, partition):
    a, b, xs, ys, s, d, paid = 0, 1, [], [], set(), {{}}, game.payoff_values(partition)
    c, o = collections.Counter(), Score(0)
    def f(x):
        if x > a:
            return b
        return x
    def g(flag):
        nonlocal b
        if flag:
            b = 0
            ys.append(0)
    @functools.cache
    def cached(k):
        return k + b
    for m in list(sbcgame.unilateral_moves(game, partition))[:2]:
{body}
    if {last}:
        yield "at last"
"""


def expanded(kind, rng, depth):
    forms = FORMS[kind]
    form = rng.choice([f for f in forms if depth > 0 or f.count("{") <= (kind in ("step", "block"))])

    class Parts(dict):
        def __missing__(self, inner):
            return expanded(inner, rng, depth - 1)

    lines = [(len(line) - len(line.lstrip(">")), line.lstrip(">")) for line in form.split(";")]
    return "\n".join(
        "    " * indent + each for indent, line in lines for each in line.format_map(Parts()).split("\n")
    )


def drawn_concept(seed):
    rng = random.Random(seed)
    steps = "\n".join(expanded("step", rng, 2) for _ in range(3)).split("\n")
    text = PROGRAM.format(body="\n".join(" " * 8 + line for line in steps), last=expanded("truth", rng, 2))
    name = f"<drawn {seed}>"
    linecache.cache[name] = len(text), None, text.splitlines(keepends=True), name
    exec(compile(text, name, "exec"), names := {each.__name__: each for each in MODULES})
    return sbcgame.concept("drawn")(names["drawn"]), text


@pytest.mark.parametrize("model", ["additive", "sbp"])
def test_drawn_programs(model):
    space, followed = space_of(model, 3), 0
    seeds = range(int(os.environ.get("SBCGAME_DRAWN_PROGRAMS", 60)))
    for seed in seeds:
        concept, text = drawn_concept(f"{model} {seed}")
        partition = sbcgame.Partition([[0, 1], [2]] if seed % 2 else [[0], [1], [2]])
        try:
            formula = space.traced("it", lambda c=concept, p=partition: space.tracer.stable(c, p))
        except sbcgame.NotProvable:
            continue
        followed += 1

        def plainly(game, concept=concept, partition=partition):
            return [True] * is_stable(game, concept, partition)

        cross_check(space, Translation(text, partition, [(formula, True)], plainly, by_a_user=True))
    assert followed > 0.4 * len(seeds)
