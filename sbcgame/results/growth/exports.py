"""A family with its conjecture, as Python and as LaTeX."""

import textwrap

from sbcgame.results.growth.contents import Contents
from sbcgame.results.growth.notation import LatexNotation, Notation, python_of
from sbcgame.text import latex, printable
from sbcgame.text.tables import render_table

_COMMENT_WIDTH = 100


def to_python(growth: Contents) -> str:
    """A module with the function `family` and, if a formula fits, `conjectured_value`."""
    comments = ["# Written by sbcgame."]  # Python would read a "coding:" in the first two lines
    comments.append("#")
    for sentence in growth.headline(Notation()), *growth.coverage():
        comments += [f"# {line}" for line in textwrap.wrap(printable(sentence), _COMMENT_WIDTH)]
    blocks = ["\n".join([*comments, "from fractions import Fraction", "", "import sbcgame", ""])]
    if growth.pattern:
        blocks.append(growth.pattern.python())
    else:
        members = "".join(f"        {k}: {game.to_python()},\n" for k, game in growth.known_games.items())
        docstring = (
            '"""No formula was found for the parameters, so it has only the members that were made."""'
        )
        blocks.append(f"def family(k):\n    {docstring}\n    return {{\n{members}    }}[k]\n")
    if growth.fit:
        docstring = f'"""A conjecture, for {growth.fit.scope}."""'
        blocks.append(f"def conjectured_value(k):\n    {docstring}\n    return {python_of(growth.fit)}\n")
    return "\n\n".join(blocks)


def to_latex(growth: Contents) -> str:
    """Paragraphs and a table for the body of a document. They need no package."""
    notation = LatexNotation()
    table = render_table(*growth.table(), "latex")
    paragraphs = [
        growth.family_sentence(notation),
        growth.headline(notation).replace("Conjecture: the", r"\textbf{Conjecture.} The", 1),
        f"\\medskip\n{table}\\medskip",
        " ".join(map(latex.escaped, growth.coverage())),
    ]
    texts = [growth.headline(Notation()), growth.family_sentence(Notation()), *growth.coverage()]
    return "\n".join([*latex.engine_note(texts), "\n\n".join(paragraphs), ""])
