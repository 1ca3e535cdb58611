"""A random game, written in each layout as people would, reads back. A damaged file is a game or refused."""

import csv
import io
import json
import warnings
import zipfile
from contextlib import suppress
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sbcgame
from reading import read, workbook

ORDERS = st.lists(
    st.tuples(st.integers(1, 3999).map(lambda quarters: Fraction(quarters, 4)), st.integers(1, 3)),
    min_size=1,
    max_size=5,
)
VOLUME = 1000
NAMES = ["mean", "Total Energies", "Smith, Jo", 'the "long" one', "Wałęsa"]
DAMAGE = [b"", *(bytes([byte]) for byte in b'\0\n\r\t ,;"#%-./019e[{\xff'), "½€".encode(), b"Total", b"\n\n"]


def decimal(size):
    return f"{float(size):g}"


def mixed(size):
    return f"{size // 1} {size % 1}" if size > 1 and size % 1 else str(size)


def each(order):
    return [size for size, count in order for _ in range(count)]


def encoded(pick, lines):
    end = pick(["\n", "\r\n", "\r"])
    return (end.join(lines) + pick(["", end, end * 2])).encode(pick(["utf-8", "utf-8-sig", "utf-16"]))


def benchmark(pick, rows):
    blank, indent = pick([" ", "\t", "  "]), pick(["", " "])
    lines = [indent + blank.join(c if isinstance(c, str) else decimal(c) for c in row) for row in rows]
    return encoded(pick, pick([[], ["# made up"]]) + lines)


def opening(pick, count):
    return pick([[[count], [VOLUME]], [[count, VOLUME]]])


def as_bpp(pick, order):
    return benchmark(pick, opening(pick, len(each(order))) + [[size] for size in each(order)]), {}


def as_csp(pick, order):
    return benchmark(pick, opening(pick, len(order)) + order), {}


def as_ssp(pick, order):
    line = [len(order), VOLUME, *(size for size, _ in order), *(count for _, count in order)]
    return benchmark(pick, [[2], [1, 9, 5, 2], line]), {"instance": 2}


def as_orlib(pick, order):
    rows = [[1], ["u_00"], [VOLUME, len(each(order)), 1], *([size] for size in each(order))]
    return benchmark(pick, rows), {}


def as_json(pick, order):
    spell = pick([float, str])
    data = {"sizes": list(map(spell, each(order))), "volume": VOLUME}
    return encoded(pick, json.dumps(data, indent=pick([None, 2])).split("\n")), {}


def grid(pick, order, spell):
    titles = [
        "Part",
        pick(["size", "Length", "LENGTH (mm)"]),
        pick(["count", "Qty Required", "Menge", "Nos"]),
    ]
    rows = [titles, *([name, spell(size), count] for name, (size, count) in zip(NAMES, order, strict=False))]
    rows += pick([[], [["Total", None, len(each(order))]]])
    columns, margin = pick([(0, 1, 2), (2, 0, 1), (1, 2, 0)]), pick([[], [None]])
    rows = [margin + [row[at] for at in columns] for row in rows]
    rows[1] += pick([[], [None, "ask Ann first"]])
    return pick([[], [["Our order"], []]]) + rows


def as_table(pick, order):
    delimiter, unit = pick(",;\t|"), pick(["{}", "{} mm", "${}", "{}%"])
    number = pick([decimal, str, mixed, lambda size: decimal(size).replace(".", ",")])
    writer = csv.writer(
        text := io.StringIO(), delimiter=delimiter, quoting=pick([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    )
    writer.writerows(grid(pick, order, lambda size: unit.format(number(size))))
    return encoded(pick, text.getvalue().splitlines()), {"volume": VOLUME}


def as_column(pick, order):
    number = pick([decimal, str, mixed])
    return encoded(pick, [pick(["size", "Length"]), *map(number, each(order))]), {"volume": VOLUME}


def as_workbook(pick, order):
    noise = pick([1, 1 + 2**-52])
    return workbook(Sheet=grid(pick, order, lambda size: float(size) * noise)), {"volume": VOLUME}


LAYOUTS = pytest.mark.parametrize(
    "write", [as_bpp, as_csp, as_ssp, as_orlib, as_json, as_table, as_column, as_workbook]
)


def damaged(random, data):
    if data.startswith(b"PK") and random.random() < 0.8:
        original = zipfile.ZipFile(io.BytesIO(data))
        with zipfile.ZipFile(stream := io.BytesIO(), "w") as copy:
            for name in original.namelist():
                part = original.read(name)
                copy.writestr(name, damaged(random, part) if "sheet1" in name else part)
        return stream.getvalue()
    for _ in range(random.randint(1, 3)):
        at = random.randrange(len(data) + 1)
        data = data[:at] + random.choice(DAMAGE) + data[at + random.choice([0, 1, 1, 8]) :]
    return data


@LAYOUTS
@settings(max_examples=25)
@given(order=ORDERS, random=st.randoms(use_true_random=True))
def test_a_written_game_reads_back_and_a_damaged_one_never_crashes(write, order, random):
    data, options = write(random.choice, order)
    with warnings.catch_warnings(action="ignore"):
        game = read(data, **options)
        assert (list(game.sizes), game.volume) == (each(order), VOLUME)
        for _ in range(1 if write is as_workbook else 4):
            with suppress(sbcgame.InputError):
                assert isinstance(read(damaged(random, data), **options), sbcgame.Game)
