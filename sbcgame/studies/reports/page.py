"""A study as HTML that needs no script and no other file."""

from html import escape

from sbcgame.diagrams.svg import svg
from sbcgame.results.graph_drawing import picture_of_graph
from sbcgame.studies.reports.contents import (
    Contents,
    Example,
    Statement,
    legend_with_pictures,
    picture_of_example,
)
from sbcgame.text import html, printable

# Colours are translucent, so that they suit a notebook's light or dark ground.
_STYLE = """
.sbcgame{font:15px/1.5 system-ui,sans-serif;max-width:56rem;margin:auto;overflow-wrap:anywhere}
.sbcgame h1{font-size:1.45em;line-height:1.25}
.sbcgame h2{font-size:1.1em;margin:1.7em 0 .4em;border-bottom:1px solid #8885}
.sbcgame p{margin:.35em 0}
.sbcgame .aside{font-size:.88em;opacity:.8}
.sbcgame .verdict{padding:.05em .45em;border-radius:.3em;background:#8883;box-decoration-break:clone}
.sbcgame .proved,.sbcgame .passed{background:#1a9c5040}
.sbcgame .refuted,.sbcgame .failed{background:#e0453540}
.sbcgame .unrefuted,.sbcgame .conjectured{background:#e6a70045}
.sbcgame .example,.sbcgame details{margin:.4em 0 1em}
.sbcgame .example{padding-left:.9em;border-left:3px solid #8884}
.sbcgame summary{cursor:pointer;font-size:.88em}
.sbcgame figure{margin:.6em 0;overflow-x:auto}
.sbcgame pre{white-space:pre-wrap;font-size:.85em;margin:.4em 0;padding:.5em .7em;background:#8882}
.sbcgame code{user-select:all}
"""


def _example(example: Example) -> str:
    words = " ".join(filter(None, [example.title, example.explanation]))
    figure = f"<figure>{svg(picture_of_example(example))}</figure>"
    code = f"<pre><code>{html(example.to_python())}</code></pre>"
    return f'<div class="example"><p class="aside">{html(words)}</p>{figure}{code}</div>'


def _statement(statement: Statement) -> str:
    """One statement as HTML. Its first example is shown, and the others are folded away."""
    verdict = f'<span class="verdict {statement.status}">{html(statement.verdict)}</span>'
    details = "".join(f'<p class="aside">{html(detail)}</p>' for detail in statement.details)
    first, *more = list(map(_example, statement.examples)) or [""]
    further = f"<details><summary>With fewer players</summary>{''.join(more)}</details>" if more else ""
    return f"<p><b>{html(statement.claim)}</b>: {verdict}</p>{details}{first}{further}"


def fragment(study: Contents) -> str:
    """The study as HTML with its own style, for a notebook or the body of a page."""
    parts = [f"<h1>{html(study.title)}</h1>", f'<p class="aside">{html(legend_with_pictures(study))}</p>']
    for heading, statements in study.sections():
        main = [statement for statement in statements if not statement.minor]
        minor = [statement for statement in statements if statement.minor]
        parts.append(f"<h2>{html(heading)}</h2>")
        if statements[0].topic == "standing" and study.graph.arrows:
            parts.append(f"<figure>{svg(picture_of_graph(study.graph))}</figure>")
        parts += map(_statement, main)
        if minor:
            parts.append(
                f"<details><summary>{len(minor)} more</summary>{''.join(map(_statement, minor))}</details>"
            )
    parts += ["<h2>Notes</h2>", *(f"<p>{html(note)}</p>" for note in study.notes)]
    return f'<style>{_STYLE}</style><div class="sbcgame">' + "\n".join(parts) + "</div>"


def page(study: Contents) -> str:
    """The study as a complete HTML file."""
    head = [
        '<meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta name="color-scheme" content="light dark"><title>{escape(printable(study.title))}</title>',
        "<style>body{margin:1rem 1rem 3rem}</style>",
    ]
    body = f"<body>{fragment(study)}</body>"
    return f'<!DOCTYPE html>\n<html lang="en"><head>{"".join(head)}</head>\n{body}</html>\n'
