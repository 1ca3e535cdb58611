"""Loading from a string, for the tests of the readers."""

import io
import re
import warnings

import openpyxl
import pytest

import sbcgame


def workbook(style=None, **sheets):
    """`style` is the number format of every cell."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
        for row in sheet.iter_rows() if style else ():
            for cell in row:
                cell.number_format = style
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def read(content, model=None, **options):
    stream = io.BytesIO(content.encode() if isinstance(content, str) else content)
    stream.name = "sample"
    return sbcgame.load(stream, model, **options)


def doubted(content, model=None, **options):
    """The game, and its warnings as one text."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return read(content, model, **options), " ".join(str(doubt.message) for doubt in caught)


def links(game):
    """Such as "a>b:2 b=c:1", where = stands for equal values both ways; then the players without any."""
    names, values = game.names or list(map(str, game.players)), game.values
    pairs = [(i, j) for i in game.players for j in game.players if values[i][j]]
    marks = {(i, j): "=" if values[i][j] == values[j][i] else ">" for i, j in pairs}
    shown = [f"{names[i]}{m}{names[j]}:{values[i][j]}" for (i, j), m in marks.items() if m == ">" or i <= j]
    return " ".join(shown + [name for at, name in enumerate(names) if all(at not in pair for pair in pairs)])


def sizes(content, **options):
    return [str(size) for size in read(content, volume=99, **options).sizes]


def refusal(content, model=None, **options):
    with pytest.raises(sbcgame.InputError) as caught:
        read(content, model, **options)
    message = str(caught.value)
    assert (
        message.startswith("sample")
        and message.isprintable()
        and len(message) < (900 if " it begins: " in message else 300)
    )
    return message


def options_in(message):
    """Each option that a message advises with a value, as keywords of `load`."""
    found = re.findall(r"--([a-z-]+) ('[^']*'|[^\s;]*[^\s;,.)])", message)
    return [(name.replace("-", "_"), value.strip("'")) for name, value in found]
