"""A study as HTML that needs no script and no other file."""

from html import escape

from sbcgame.studies.reports.contents import LEGEND, Contents, Example, Statement
from sbcgame.studies.reports.sketches import sketch
from sbcgame.surveys.results import drawings
from sbcgame.text import html, printable

# Colours are translucent, so that they suit a notebook's light or dark ground.
_STYLE = """
.sbcgame{font:15px/1.5 system-ui,sans-serif;max-width:56rem;margin:auto;overflow-wrap:anywhere}
.sbcgame h1{font-size:1.45em;line-height:1.25}
.sbcgame h2{font-size:1.1em;margin:1.7em 0 .4em;border-bottom:1px solid #8885}
.sbcgame p{margin:.35em 0}
.sbcgame .aside,.sbcgame figcaption{font-size:.88em;opacity:.8}
.sbcgame .verdict{padding:.05em .45em;border-radius:.3em;background:#8883;box-decoration-break:clone}
.sbcgame .proved,.sbcgame .passed{background:#1a9c5040}
.sbcgame .refuted,.sbcgame .failed{background:#e0453540}
.sbcgame .unrefuted{background:#e6a70045}
.sbcgame .example,.sbcgame details{margin:.4em 0 1em}
.sbcgame .example{padding-left:.9em;border-left:3px solid #8884}
.sbcgame summary{cursor:pointer;font-size:.88em}
.sbcgame .figures{display:flex;flex-wrap:wrap;gap:.6em 1.6em;align-items:flex-end}
.sbcgame figure{margin:.3em 0;max-width:100%}
.sbcgame figure svg{max-width:100%;height:auto;display:block}
.sbcgame .graph{overflow-x:auto;margin:.8em 0}
.sbcgame .graph p{font-size:.88em;opacity:.8}
.sbcgame pre{white-space:pre-wrap;font-size:.85em;margin:.4em 0;padding:.5em .7em;background:#8882}
.sbcgame code{user-select:all}
.sbcgame rect{stroke:currentColor;stroke-width:.6}
.sbcgame .p0{fill:#3b82f640}.sbcgame .p1{fill:#f59e0b48}.sbcgame .p2{fill:#10b98140}
.sbcgame .p3{fill:#ec489940}.sbcgame .p4{fill:#8b5cf640}.sbcgame .p5{fill:#84cc1645}
"""
_PICTURES = "In a picture each stack is a coalition, and #0: 2 → 1/3 is player 0, of size 2, who gets 1/3."


def _example(example: Example) -> str:
    figures = "".join(
        f"<figure>{sketch(example.game, partition)}<figcaption>{html(caption)}</figcaption></figure>"
        for caption, partition in example.partitions or [("the players", None)]
    )
    words = " ".join(filter(None, [example.title, example.explanation]))
    code = f"<pre><code>{html(example.to_python())}</code></pre>"
    inner = f'<p class="aside">{html(words)}</p><div class="figures">{figures}</div>{code}'
    return f'<div class="example">{inner}</div>'


def _statement(statement: Statement) -> str:
    verdict = f'<span class="verdict {statement.status}">{html(statement.verdict)}</span>'
    details = "".join(f'<p class="aside">{html(detail)}</p>' for detail in statement.details)
    first, *more = list(map(_example, statement.examples)) or [""]
    further = f"<details><summary>With fewer players</summary>{''.join(more)}</details>" * bool(more)
    return f"<p><b>{html(statement.claim)}</b>: {verdict}</p>{details}{first}{further}"


def fragment(study: Contents) -> str:
    parts = [f"<h1>{html(study.title)}</h1>", f'<p class="aside">{html(LEGEND)} {html(_PICTURES)}</p>']
    for heading, statements in study.sections():
        main, minor = ([s for s in statements if s.minor == wanted] for wanted in (False, True))
        drawn = statements[0].topic == "standing" and bool(study.graph.arrows)
        parts += [
            f"<h2>{html(heading)}</h2>",
            f'<div class="graph">{drawings.svg(study.graph)}</div>' * drawn,
        ]
        parts += map(_statement, main)
        if minor:
            parts.append(
                f"<details><summary>{len(minor)} more</summary>{''.join(map(_statement, minor))}</details>"
            )
    parts += ["<h2>Notes</h2>", *(f"<p>{html(note)}</p>" for note in study.notes)]
    return f'<style>{_STYLE}</style><div class="sbcgame">' + "\n".join(parts) + "</div>"


def page(study: Contents) -> str:
    head = [
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta name="color-scheme" content="light dark"><title>{escape(printable(study.title))}</title>',
        "<style>body{margin:1rem 1rem 3rem}</style>",
    ]
    body = f"<body>{fragment(study)}</body>"
    return f'<!DOCTYPE html>\n<html lang="en"><head>{"".join(head)}</head>\n{body}</html>\n'
