"""A study as Markdown, and as a LaTeX document."""

import re

from sbcgame.diagrams.tikz import tikz
from sbcgame.results.answers import shown
from sbcgame.studies.reports.contents import (
    LEGEND,
    Contents,
    Example,
    legend_with_pictures,
    picture_of_example,
)
from sbcgame.text import latex, markdown, printable

_LONGEST_CAPTION = 400
_PREAMBLE = r"""\documentclass{article}
\usepackage{tikz}
\setlength{\parindent}{0pt}\setlength{\parskip}{0.5em}\raggedright
% Figures stay where they are written. Copied into a paper, they float.
\makeatletter
\renewenvironment{figure}{\par\medskip\minipage{\linewidth}\def\@captype{figure}\small}{\endminipage\par\medskip}
\makeatother
\begin{document}"""


def _in_words(example: Example, briefly: bool) -> str:
    """The example's title, partitions and explanation as one paragraph; nothing if `briefly`."""
    if briefly:
        return ""
    partitions = [f"{caption}: {shown(example.game, partition)}" for caption, partition in example.partitions]
    listing = f"{'; '.join(partitions)}." if partitions else ""
    return " ".join(filter(None, [example.title, listing, example.explanation]))


def _fenced(code: str, language: str) -> str:
    fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", code))])
    return f"{fence}{language}\n{code}\n{fence}"


def _paragraph(text: str) -> str:
    """A name at the start of a line must not make it a heading or a list."""
    return re.sub(r"^(\d*)([#+=.)-])", r"\1\\\2", markdown(text).lstrip())


def to_markdown(study: Contents) -> str:
    """The whole study as Markdown, with the graph in Mermaid and each example as Python."""
    parts = [f"# {markdown(study.title)}", LEGEND]
    for heading, statements in study.sections():
        parts.append(f"## {markdown(heading)}")
        if statements[0].topic == "standing" and study.graph.arrows:
            parts.append(_fenced(study.graph.to_mermaid().rstrip(), "mermaid"))
        for statement in statements:
            parts += [
                f"**{markdown(statement.claim)}**: {markdown(statement.verdict)}",
                *map(_paragraph, statement.details),
            ]
            for example in statement.examples:
                parts += [
                    _paragraph(_in_words(example, statement.minor)),
                    _fenced(printable(example.to_python()), "python"),
                ]
    return "\n\n".join([*filter(None, parts), "## Notes", *map(_paragraph, study.notes)]) + "\n"


def _set(text: str) -> str:
    """With places to break a long word."""
    pieces = (latex.wrapped(word, latex.PAGE_WIDTH / 2) for word in text.split(" "))
    return " ".join(r"\allowbreak{}".join(map(latex.escaped, each)) for each in pieces)


def _with_arrows(text: str) -> str:
    return _set(text.replace(" => ", " ⇒ "))


def _code(text: str) -> str:
    # The typewriter font has a straight quote there, which survives copying.
    return (
        r"{\small\ttfamily " + _set(text).replace("'", r"\char13{}").replace(r"\_", r"\char95{}") + r"\par}"
    )


def _figure(picture: str, caption: str) -> str:
    return f"\\begin{{figure}}\\centering\n{picture}\\caption{{{_with_arrows(caption)}}}\n\\end{{figure}}"


def to_latex(study: Contents) -> str:
    """A whole document, with a figure for the graph and for each example that is not minor."""
    parts = [rf"{{\Large\bfseries {_set(study.title)}\par}}", _set(legend_with_pictures(study))]
    for heading, statements in study.sections():
        parts.append(rf"\section*{{{_set(heading)}}}")
        if statements[0].topic == "standing" and study.graph.arrows:
            parts.append(_figure(study.graph.to_tikz(), "The implications."))
        for statement in statements:
            parts += [
                rf"\textbf{{{_with_arrows(statement.claim)}}}: {_with_arrows(statement.verdict)}",
                *map(_with_arrows, statement.details),
            ]
            for example in statement.examples:
                # A long explanation stays out of the figure, so that a page can break within it.
                words = ""
                if not statement.minor:
                    caption = example.title
                    if len(example.explanation) < _LONGEST_CAPTION:
                        caption += f" {example.explanation}"
                    else:
                        words = _set(example.explanation)
                    parts.append(
                        _figure(tikz(picture_of_example(example)), caption.strip() or statement.claim)
                    )
                parts.append(
                    rf"\begin{{quote}}\raggedright {words}\par{_code(example.to_python())}\end{{quote}}"
                )
    body = "\n\n".join([*parts, r"\section*{Notes}", *map(_set, study.notes)])
    return "\n".join([*latex.engine_note(body.split("\n")), _PREAMBLE, body, "\\end{document}\n"])
