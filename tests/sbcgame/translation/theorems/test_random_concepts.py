"""Random concepts with nested loops, flags and totals: the reader refuses each, or reads it rightly.

For a longer run than the tests make: python tests/sbcgame/translation/theorems/test_random_concepts.py 2000
"""

import linecache
import random
import sys

import sbcgame
from sbcgame.analysis.helper_loop import Unreadable
from sbcgame.translation.theorems.any_move import AnyMove
from sbcgame.translation.theorems.helpers import PLAIN_GAMES
from sbcgame.translation.theorems.reading import read
from sbcgame.translation.theorems.reading_check import _ReadingCheck

GROUPS = ["move.hosts", "move.deserted", "move.hosts + move.deserted", "move.members"]
FLAGS = ["veto", "liked"]


def condition(rng, players, group):
    """`players` are the variables that hold one. A flag is sometimes read where the order would matter."""
    threshold = rng.choice([1, 2, 3, 7, 9])
    about_the_move = [f"len({group}) >= {threshold}", f"len({rng.choice(GROUPS)}) < {threshold}"]
    if players and rng.random() < 0.85:
        player = rng.choice(players)
        return rng.choice([f"move.harms({player})", f"move.benefits({player})", f"move.gain({player}) >= 0"])
    if rng.random() < 0.4:
        return rng.choice(about_the_move)
    return rng.choice([*FLAGS, f"not {rng.choice(FLAGS)}", f"votes >= {threshold}"])


def block(rng, depth, players=(), group="move.hosts", in_a_loop=False):
    lines = []
    for _ in range(rng.choice([1, 1, 2])):
        kind = rng.choice(["set", "if", "if", "players", "players", "groups"]) if depth else "set"
        if kind in ("players", "groups") and players and rng.random() < 0.9:
            kind = "if"
        if kind == "set":
            options = [f"{rng.choice(FLAGS)} = {rng.choice([True, True, False])}"] * 3 + ["votes += 1"] * 2
            if in_a_loop:
                options += ["break", "continue"]
            lines.append(rng.choice(options))
            continue
        if kind == "if":
            head = f"if {condition(rng, players, group)}:"
            body = block(rng, depth - 1, players, group, in_a_loop)
        elif kind == "groups":
            head = "for group in (move.hosts, move.deserted):"
            body = block(rng, depth - 1, players, "group", True)
        else:
            name = rng.choice(["p"] * 8 + ["q", "liked", "votes"])  # the last two shadow a variable
            source = rng.choice([group, group, rng.choice(GROUPS)])
            if rng.random() < 0.2:
                source = f"(p for p in {source} if {condition(rng, ['p'] * rng.randint(0, 1), group)})"
            head = f"for {name} in {source}:"
            body = block(rng, depth - 1, (*players, name), group, True)
        lines += [head, *(f"    {line}" for line in body)]
        if rng.random() < 0.25:
            lines += ["else:", *(f"    {line}" for line in block(rng, 0, players, group, in_a_loop))]
    return lines


def random_concept(seed):
    rng = random.Random(seed)
    verdict = f"{condition(rng, (), 'move.deserted')} {rng.choice(['and', 'or'])} {rng.choice(FLAGS)}"
    body = ["veto = False", "liked = False", "votes = 0", *block(rng, 3)]
    body += [f"if move.benefits(move.movers) and not ({verdict}):", "    yield move"]
    lines = ["def drawn(game, partition):", "    for move in sbcgame.unilateral_moves(game, partition):"]
    text = "\n".join([*lines, *(f"        {line}" for line in body), ""])
    file = f"<random concept {seed}>"
    linecache.cache[file] = len(text), None, text.splitlines(keepends=True), file
    names = {"sbcgame": sbcgame}
    exec(compile(text, file, "exec"), names)
    return sbcgame.concept("drawn")(names["drawn"]), text


def how_many_are_read(seeds, with_the_tracer=False):
    """Each that is read must pass the checks, which would otherwise hide a fault of the reader's."""
    count = 0
    for seed in seeds:
        concept, text = random_concept(seed)
        try:
            read(concept, AnyMove(None), PLAIN_GAMES)
        except Unreadable:
            continue
        count += 1
        try:
            check = _ReadingCheck(concept, PLAIN_GAMES)
            check.on_random_moves()
            if with_the_tracer:
                check.against_the_tracer()
        except Unreadable as refusal:
            raise AssertionError(f"seed {seed}: {refusal}\n{text}") from None
    return count


def test_a_random_concept_is_refused_or_read_rightly():
    assert 5 <= how_many_are_read(range(14)) < 14


if __name__ == "__main__":
    print(how_many_are_read(range(int(sys.argv[1])), with_the_tracer=True), "were read, all rightly")
