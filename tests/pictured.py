"""Reading a figure back."""

from itertools import combinations

from matplotlib.text import Text

from sbcgame.diagrams.shapes import Box, Path
from sbcgame.plot.results import pictures_of


def labels(figure):
    """Every text that is drawn, with its box."""
    drawn, original = {}, Text.draw

    def record(text, renderer):
        if text.get_visible() and text.get_text():
            drawn[text] = Text.get_window_extent(text, renderer)
        original(text, renderer)

    Text.draw = record
    try:
        figure.draw_without_rendering()
    finally:
        Text.draw = original
    return [(text.get_text().replace("\n", " "), box) for text, box in drawn.items()]


def legible(figure):
    """The figure's texts, after a check that each is on the page and clear of the others."""
    found = labels(figure)
    page = figure.bbox.padded(1)
    assert [text for text, box in found if not all(page.contains(*p) for p in box.get_points())] == []
    pairs = combinations(found, 2)
    assert [(a, b) for (a, one), (b, other) in pairs if one.padded(-1).overlaps(other.padded(-1))] == []
    return [text for text, _ in found]


def shapes(thing, partition=None, kind=object):
    return [shape for shape in pictures_of(thing, partition)[0].shapes if isinstance(shape, kind)]


def blocks(thing, colour, partition=None):
    """The boxes of the blocks with this fill."""
    return [Box.around(path.points) for path in shapes(thing, partition, Path) if path.style.fill == colour]
