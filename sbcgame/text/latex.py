"""Users' text for LaTeX: spelled so that any engine sets it without a package, and measured in ems."""

# ruff: noqa: RUF001
import re
import unicodedata
from collections.abc import Iterable
from functools import cache

from sbcgame.text import printable

# What the article class leaves for an indented picture or table, at 10, 11 or 12 points.
PAGE_WIDTH = 31
PAGE_HEIGHT = 46


def _pairs(characters: str, commands: str, form: str) -> dict[str, str]:
    """Map each character to its word of the blank-separated `commands`, filled into `form`."""
    return {c: form % command for c, command in zip(characters, commands.split(), strict=True)}


_T1 = r"{\fontencoding{T1}\selectfont%s}"  # the default encoding lacks these letters
_MATH = _pairs(
    "αβγδεϵζηθϑικλμµνξπρςστυφϕχψωΓΔΘΛΞΠΣΥΦΨΩ",
    "alpha beta gamma delta varepsilon epsilon zeta eta theta vartheta iota kappa lambda mu mu nu xi pi rho "
    "varsigma sigma tau upsilon varphi phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi "
    "Psi Omega",
    "\\%s",
) | _pairs(
    "≤≥≠≈≡∼±×÷·∞√∑∏∈∉⊂⊆⊃⊇∪∩∅∀∃¬∧∨→←↔⇒⇐⇔≺≻⪯⪰ℓ∗′∂",
    "leq geq neq approx equiv sim pm times div cdot infty surd sum prod in notin subset subseteq supset "
    "supseteq cup cap emptyset forall exists neg wedge vee rightarrow leftarrow leftrightarrow Rightarrow "
    "Leftarrow Leftrightarrow prec succ preceq succeq ell ast prime partial",
    "\\%s",
)
_SPELLED = (
    {character: "\\" + character for character in "&%$#_{}"}
    | {character: "{" + character + "}" for character in "[]*"}  # else they would be arguments of \\
    | {character: rf"\ensuremath{{{command}}}" for character, command in (_MATH | {"−": "-"}).items()}
    | dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))
    | _pairs("łŁøØßæÆœŒıåÅ§¶£", "l L o O ss ae AE oe OE i aa AA S P pounds", r"\%s{}")
    | _pairs(
        "\\~^<>|–—‘’“”…¡¿°€©®™•†‡½¼¾",
        "backslash asciitilde asciicircum less greater bar endash emdash quoteleft quoteright quotedblleft "
        "quotedblright ellipsis exclamdown questiondown degree euro copyright registered trademark bullet "
        "dagger daggerdbl onehalf onequarter threequarters",
        r"\text%s{}",
    )
    | _pairs(
        'ðÐþÞđĐŋŊ«»„"',
        "dh DH th TH dj DJ ng NG guillemotleft guillemotright quotedblbase textquotedbl",
        _T1 % r"\%s",
    )
)
_ACCENTS = _pairs(
    "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0326\u0327\u0331",
    "` ' ^ ~ = u . \" r H v d textcommabelow c b",
    r"\%s{%%s}",
) | {"\u0328": _T1 % r"\k{%s}"}
_SHIFTS = {"<super>": r"\textsuperscript{%s}", "<sub>": r"\textsubscript{%s}"}
_LIGATURE = re.compile(r"([-,'`])(?=\1)|[!?](?=`)")

# No less than the widths in Computer Modern. Other ASCII characters take half an em.
_WIDTHS = {
    character: width
    for width, characters in {
        0.28: "il.,:;!'`[]|",
        0.34: " -fj",
        0.4: "rst()I",
        0.45: "cez",
        0.56: "bdhknpquvxyJS",
        0.79: "wABCDEFGHKLNOPQRTUVXYZ&@+=<>",
        0.84: "m#%",
        1.03: "MW",
    }.items()
    for character in characters
}


@cache
def _spelled(character: str) -> str | None:
    """The LaTeX for one character, or None if it takes a Unicode engine and a font that has it.

    Beyond the table, it can spell superscripts, subscripts, and known letters with one accent.
    """
    if character in _SPELLED or character.isascii():
        return _SPELLED.get(character, character)
    tag, *codes = unicodedata.decomposition(character).split() or [""]
    if tag in _SHIFTS and len(codes) == 1:
        shifted = _spelled(chr(int(codes[0], 16)))
        if shifted:
            return _SHIFTS[tag] % shifted
    base, *marks = list(unicodedata.normalize("NFD", character))
    if base in _MATH and marks == ["\u0301"]:
        return rf"\ensuremath{{\acute{_MATH[base]}}}"
    if base == character or base in _MATH:
        return None
    letter = _spelled(base)
    if letter is None or not marks:
        return letter
    if len(marks) == 1 and marks[0] in _ACCENTS:
        return _ACCENTS[marks[0]] % letter
    return None


def _composed(text: str) -> str:
    return unicodedata.normalize("NFC", printable(text))


def escaped(text: str) -> str:
    """LaTeX that shows the text as it is: no command, and no ligature such as a dash for two hyphens."""
    spelled = "".join(_spelled(character) or character for character in _composed(text))
    return _LIGATURE.sub(r"\g<0>\\kern0pt{}", spelled)  # LuaTeX looks through empty braces alone


def engine_note(texts: Iterable[str]) -> list[str]:
    """A comment that names the engine, if the texts have characters that pdfLaTeX cannot set."""
    foreign = sorted(c for c in set(_composed(" ".join(texts))) if _spelled(c) is None)
    if not foreign:
        return []
    shown = " ".join(foreign[:20])
    if len(foreign) > 20:
        shown += " ..."
    return [rf"% Needs XeLaTeX or LuaLaTeX, with \usepackage{{fontspec}} and a \setmainfont that has {shown}"]


@cache
def _width(character: str) -> float:
    base = unicodedata.normalize("NFD", character)[0]
    if base.isascii():
        return _WIDTHS.get(base, 0.5)
    return 0.7 if base.islower() else 1


def breadth(text: str) -> float:
    """About how many ems the text is wide, on the generous side."""
    return sum(map(_width, text))


def wrapped(text: str, room: float, longest_word: float | None = None) -> list[str]:
    """The text in lines of `room` ems, broken after blanks, hyphens and the like.

    A word is broken only if it is wider than `longest_word`, which is `room` unless it is given.
    """
    if breadth(text) <= room:
        return [text]
    word_room = longest_word or room
    lines = [""]
    for word in re.findall(r".+?(?:[ _/,-]+|$)", _composed(text)):
        is_too_long = breadth(word.rstrip()) > word_room
        pieces = list(word) if is_too_long else [word]
        limit = room if len(pieces) == 1 else word_room
        for piece in pieces:
            if lines[-1] and breadth((lines[-1] + piece).rstrip()) > limit:
                lines.append("")
            lines[-1] += piece
    return [line.rstrip() for line in lines]
