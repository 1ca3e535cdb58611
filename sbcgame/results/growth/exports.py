"""A family with its conjecture, as Python and as LaTeX."""

import ast
import textwrap

from sbcgame.errors import InputError
from sbcgame.extension.bundled_parts import bundled_original
from sbcgame.fitting import Indices
from sbcgame.games.game import Game
from sbcgame.results.growth.contents import Contents
from sbcgame.results.growth.notation import LatexNotation, Notation, python_of
from sbcgame.text import latex, printable
from sbcgame.text.tables import render_table

_COMMENT_WIDTH = 100
_KNOWN_NAMES = ("sbcgame", "Fraction", "frozenset")


def to_python(growth: Contents) -> str:
    """A module with the function `family` and, if a formula fits, `conjectured_value`."""
    for game in growth.known_games.values():
        _require_plain_parameters(game)
    comments = ["# Written by sbcgame."]  # Python would read a "coding:" in the first two lines
    comments.append("#")
    for sentence in growth.headline(Notation()), *growth.coverage(), *_parts_to_register(growth):
        comments += [f"# {line}" for line in textwrap.wrap(printable(sentence), _COMMENT_WIDTH)]
    blocks = ["\n".join([*comments, "from fractions import Fraction", "", "import sbcgame", ""])]
    blocks += _functions_for_the_family(growth)
    if growth.fit:
        lines = _opening("conjectured_value", f"A conjecture, for {growth.fit.scope}.", growth.fit)
        blocks.append("\n".join([*lines, f"    return {python_of(growth.fit)}", ""]))
    return "\n\n".join(blocks)


def _functions_for_the_family(growth: Contents) -> list[str]:
    """`family` gives only true members. A guess at further ones goes by the name `conjectured_family`."""
    if growth.pattern is None:
        members = "".join(f"        {k}: {game.to_python()},\n" for k, game in growth.known_games.items())
        docstring = "No formula was found for the parameters, so it has only the members that were made."
        return [f'def family(k):\n    """{docstring}"""\n    return {{\n{members}    }}[k]\n']
    indices = growth.described
    if growth.vouched_for is None:
        return [growth.pattern.python(_opening("family", f"Member k, for {indices.scope}.", indices))]
    guess = _opening("conjectured_family", f"A guess at member k, for {indices.scope}.", indices)
    checked = [
        "def family(k):",
        '    """Member k, where the guess was checked against the function that gave the family."""',
        f"    if k not in {growth.vouched_for!r}:",
        '        raise ValueError(f"member {k} was not checked; conjectured_family may have a guess")',
        "    return conjectured_family(k)",
        "",
    ]
    return [growth.pattern.python(guess), "\n".join(checked)]


def _opening(name: str, docstring: str, indices: Indices) -> list[str]:
    """The first lines of a function of k that refuses any k but the `indices`."""
    outside = f"k < {indices.first}"
    if indices.step > 1:
        outside += f" or k % {indices.step} != {indices.first % indices.step}"
    return [
        f"def {name}(k):",
        f'    """{docstring}"""',
        f"    if {outside}:",
        f'        raise ValueError("this is only for {indices.scope}")',
    ]


def _require_plain_parameters(game: Game) -> None:
    """Raise `InputError` unless the call that makes the game runs with the module's imports alone."""
    try:
        nodes = ast.walk(ast.parse(game.to_python()))
        is_plain = all(node.id in _KNOWN_NAMES for node in nodes if isinstance(node, ast.Name))
    except SyntaxError:
        is_plain = False
    if not is_plain:
        raise InputError(
            f"this family of {game.model} games cannot be written as Python: a parameter is a function, "
            "or another object that is not plain data"
        )


def _parts_to_register(growth: Contents) -> list[str]:
    """A sentence for each of the user's own parts, which the module can only call by name."""
    sentences = []
    for game in growth.known_games.values():
        for part in game.payoff_rule, game.welfare_function:
            if not bundled_original(part):
                sentences.append(f"To run this, first register the {part.noun} {part.name}.")
    return list(dict.fromkeys(sentences))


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
