"""A study on one screen, the most important first."""

from textwrap import shorten, wrap

from sbcgame.studies.reports.contents import HEADINGS, Contents, Statement
from sbcgame.text import printable

_WIDTH, _MOST_OF_A_TOPIC, _MOST_EXAMPLES, _LONGEST_FAILURE = 110, 6, 7, 320
_IN_THE_TABLE = {"existence": "exists", "anarchy": "worst PoA", "stability": "worst PoS", "cycle": "cycles"}


def lines(study: Contents) -> list[str]:
    numbers: dict[str, int] = {}

    def marks(statement: Statement) -> str:
        """Refers to the statement's first example, while there is room for one more."""
        code = statement.examples[0].to_python() if statement.examples else None
        if code is None or (code not in numbers and len(numbers) == _MOST_EXAMPLES):
            return ""
        return f" [{numbers.setdefault(code, len(numbers) + 1)}]"

    tabled = [s for s in study.statements if study.kind != "concept" and s.topic in _IN_THE_TABLE]
    chosen = [s for s in study.statements if not s.minor and s not in tabled]
    # The differences from neighbours are many, so the other topics get their examples first.
    for statement in sorted(chosen, key=lambda s: s.topic in ("stronger", "weaker")):
        marks(statement)
    order = [s.examples[0].to_python() for s in chosen if s.examples and s.examples[0].to_python() in numbers]
    numbers = {code: number for number, code in enumerate(dict.fromkeys(order), 1)}
    found, margin = [study.title, ""], max(len(HEADINGS[s.topic]) for s in chosen) + 2
    for topic in dict.fromkeys(s.topic for s in chosen):
        own = [s for s in chosen if s.topic == topic]
        texts = [shorten(repr(s), _LONGEST_FAILURE) + marks(s) for s in own[:_MOST_OF_A_TOPIC]]
        texts += [f"and {len(own) - len(texts)} more"] * (len(own) > len(texts))
        wrapped = [
            line
            for text in texts
            for line in wrap(text, _WIDTH - margin, subsequent_indent="  ", break_on_hyphens=False)
        ]
        found += [f"{'' if at else HEADINGS[topic]:<{margin}}{line}" for at, line in enumerate(wrapped)]
    if tabled:
        found += ["", *_table(tabled)]
    found += [""] * bool(numbers) + [f"[{number}] {code}" for code, number in numbers.items()]
    found += [
        "",
        *(
            line
            for note in study.notes
            for line in wrap(note, _WIDTH, subsequent_indent="  ", break_on_hyphens=False)
        ),
    ]
    return list(map(printable, found))


def _table(statements: list[Statement]) -> list[str]:
    rows = {"": ["", *_IN_THE_TABLE.values()]}
    for statement in statements:
        rows.setdefault(statement.concept, [statement.concept]).append(statement.brief)
    widths = [max(map(len, column)) for column in zip(*rows.values(), strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows.values()]
