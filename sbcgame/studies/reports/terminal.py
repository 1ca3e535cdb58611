"""A study on one screen, the most important first."""

from collections.abc import Iterable
from textwrap import shorten, wrap

from sbcgame.studies.reports.contents import HEADINGS, Contents, Statement
from sbcgame.text import printable

_WIDTH = 110
# These keep a report near one screen. The saved formats have everything.
_MOST_OF_A_TOPIC = 6
_MOST_EXAMPLES = 7
_LONGEST_FAILURE = 320
_IN_THE_TABLE = {"existence": "exists", "anarchy": "worst PoA", "stability": "worst PoS", "cycle": "cycles"}
_BY_A_POTENTIAL = "; by a potential: "


def lines(study: Contents) -> list[str]:
    """The title, the statements by topic, a rule's table, the numbered examples, and the notes."""
    tabled = [s for s in study.statements if study.kind != "concept" and s.topic in _IN_THE_TABLE]
    tabled = [s for s in tabled if s.status != "conjectured"]
    chosen = [s for s in study.statements if not s.minor and s not in tabled]
    numbers = _example_numbers(chosen)
    margin = max(len(HEADINGS[s.topic]) for s in chosen) + 2
    potentials: set[str] = set()
    found = [study.title, ""]
    for topic in dict.fromkeys(s.topic for s in chosen):
        own = [s for s in chosen if s.topic == topic]
        texts = [text for s in own[:_MOST_OF_A_TOPIC] for text in _texts(s, numbers, potentials)]
        if len(own) > _MOST_OF_A_TOPIC:
            texts.append(f"and {len(own) - _MOST_OF_A_TOPIC} more")
        heading = HEADINGS[topic]
        for line in _wrapped(texts, _WIDTH - margin):
            found.append(heading.ljust(margin) + line)
            heading = ""
    if tabled:
        found += ["", *_table(tabled)]
    if numbers:
        found += ["", *(f"[{number}] {code}" for code, number in numbers.items())]
    found += ["", *_wrapped(study.notes, _WIDTH)]
    return list(map(printable, found))


def _example_numbers(statements: list[Statement]) -> dict[str, int]:
    """The examples that there is room for, as Python, numbered in the order of their statements."""
    shown = [(s.topic, s.examples[0].to_python()) for s in statements if s.examples]
    # The differences from neighbours are many, so the other topics get their examples first.
    by_priority = sorted(shown, key=lambda each: each[0] in ("stronger", "weaker"))
    kept = list(dict.fromkeys(code for _, code in by_priority))[:_MOST_EXAMPLES]
    in_order = dict.fromkeys(code for _, code in shown if code in kept)
    return {code: number for number, code in enumerate(in_order, 1)}


def _texts(statement: Statement, numbers: dict[str, int], potentials: set[str]) -> list[str]:
    """The statement, and its potential on a line of its own. `potentials` gathers those already spelt out."""
    text = repr(statement)
    if statement.status in ("failed", "open"):  # an error's message may be of any length
        text = shorten(text, _LONGEST_FAILURE)
    text, _, potential = text.partition(_BY_A_POTENTIAL)
    if statement.examples and statement.examples[0].to_python() in numbers:
        text += f" [{numbers[statement.examples[0].to_python()]}]"
    if not potential:
        return [text]
    if potentials == {potential}:
        return [text, "  by the same potential"]
    potentials.add(potential)
    return [text, f"  by a potential: {potential}"]


def _wrapped(texts: Iterable[str], width: int) -> list[str]:
    return [
        line for text in texts for line in wrap(text, width, subsequent_indent="  ", break_on_hyphens=False)
    ]


def _table(statements: list[Statement]) -> list[str]:
    """Aligned lines with a row for each concept. Its statements must come in the order of the columns."""
    rows = {"": ["", *_IN_THE_TABLE.values()]}
    for statement in statements:
        rows.setdefault(statement.concept, [statement.concept]).append(statement.brief)
    widths = [max(map(len, column)) for column in zip(*rows.values(), strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows.values()]
