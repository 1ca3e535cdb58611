"""Small sweeps, and the conformance kit on each bundled plugin; in processor seconds."""

import subprocess
import sys
from importlib.metadata import distribution

from timing import print_table, verdict

# Each case runs in a process of its own, and prints its result and its seconds.
FRAME = """
import time, sbcgame, sbcgame.testing
sbcgame.compare(["ne", "core"], [sbcgame.new_game("sbc", sizes=[1], volume=2)])
start = time.process_time()
found = {}
print(found, time.process_time() - start)
"""
NINE = [
    "individually-rational",
    "nash",
    "individual",
    "contractual",
    "core",
    "strict-core",
    "strong-nash",
    "pareto",
    "ne",
]
GAME = 'sbcgame.new_game("sbc", sizes=[5, 4, 3, 2, 2], volume=7)'
# Each expression is true if the result is right.
CASES = {
    "Nine concepts on one game of 5 players": (
        f"sbcgame.compare({NINE}, [{GAME}]).implies('nash', 'individual')"
    ),
    "The 22,960 additive games of up to 4 players": 'len(list(sbcgame.all_games("additive", 4))) == 22_960',
    "The 1,252 graphs on up to 7 nodes, 1,044 of them on 7": (
        'len(list(sbcgame.all_games("additive", 7, dislike=0, symmetric=1))) == 1_252'
    ),
}


def run(expression):
    output = subprocess.check_output([sys.executable, "-P", "-c", FRAME.format(expression)], text=True)
    found, seconds = output.rsplit(maxsplit=1)
    return found, float(seconds)


def sweep(title):
    found, seconds = run(CASES[title])
    assert found == "True"
    return [title, seconds]


def kit(plugin):
    _, seconds = run(f"sbcgame.testing.verify({plugin!r})")
    return [plugin, seconds, verdict(seconds <= 30)]


if __name__ == "__main__":
    print_table(["case", "seconds"], list(map(sweep, CASES)))
    plugins = [entry.name for entry in distribution("sbcgame").entry_points if entry.group == "sbcgame"]
    print_table(["verify", "seconds", "at most 30"], list(map(kit, plugins)))
