"""What the title of a column says about its content."""

import re
from collections.abc import Collection, Sequence
from enum import IntEnum
from unicodedata import combining, normalize

NAMES = ("name", "player", "label", "item", "voter", "party", "state", "country", "member")
SUMMARY = re.compile(
    r"(?:(?P<total>(?:grand |sub-? ?)?totals?(?: (?P<of>[\w ]+))?|sum|summe|gesamt|totaal|totale|somme|suma)"
    r"|(?P<perhaps_total>insgesamt|zusammen|(?:gesamt|zwischen)summe|sum of [\w ]+|all|overall|totalt|totaux"
    r"|razem|celkem|yhteensä|összesen|toplam|итого|всего|合计|合計|总计|합계|Σ|[\w ]+ totals?)"
    r"|(?P<mean>average|mean|median)"
    r"|avg|mittelwert|durchschnitt|moyenne|media|promedio|gemiddelde|minimum|maximum)(?: *\(.*\))?[ :.]*",
    re.IGNORECASE,
)
_LONGEST_TITLE = 300  # no more is looked at, so that a huge cell cannot make a pattern slow
_LONGEST_LABEL = 80
_NEGATION = re.compile(r"n['\u2019]t\b|\b(?:dont|cannot)\b", re.IGNORECASE)


def summary_label(text: str) -> re.Match[str] | None:
    """The match of a label such as Total. Its groups say how plainly it speaks of a sum or a mean."""
    return SUMMARY.fullmatch(text) if len(text) <= _LONGEST_LABEL else None


def is_summary(text: str) -> bool:
    """Whether it is a usual label for a total or an average."""
    return summary_label(text) is not None


def singular(word: str) -> str:
    return word[:-3] + "y" if word.endswith("ies") else word.removesuffix("s")


def _before_brackets(title: str) -> str:
    return re.sub(r"(?<=.)[(\[].*", "", title[:_LONGEST_TITLE])


def gist(title: str) -> str:
    """A title without its letter case, punctuation, plural ending and unit in brackets."""
    bare = _before_brackets(title).casefold()
    return singular(" ".join(re.findall(r"[^\W_]+", bare)))


def titled(titles: Sequence[str], wanted: Collection[str]) -> list[int]:
    """The columns whose title has the gist of one that is `wanted`."""
    gists = set(map(gist, wanted)) - {""}
    return [at for at, title in enumerate(titles) if gist(title) in gists]


def with_title(titles: Sequence[str], wanted: int | str) -> list[int]:
    """The columns whose title a user has typed: exactly if there are such, and else by its gist."""
    wanted = str(wanted).strip()
    if wanted.isdecimal() and len(wanted) < 4:  # the number of a column, unlike a title such as 2020
        return []
    exactly = [at for at, title in enumerate(titles) if title == wanted]
    but_for_case = [at for at, title in enumerate(titles) if title.casefold() == wanted.casefold()]
    return exactly or but_for_case or titled(titles, [wanted])


def words(title: str) -> list[str]:
    """In lower case and without accents. QtyRequired is two words, and # and % are words too."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title[:_LONGEST_TITLE])
    plain = "".join(letter for letter in normalize("NFKD", parted) if not combining(letter))
    return re.findall(r"[^\W_]+|[#%]", plain.casefold())


def title_words(title: str) -> set[str]:
    """The words of a `title` in lower case, without digits, and also without a plural's ending.

    >>> sorted(title_words("BestFriends2"))
    ['best', 'friend', 'friends']
    """
    spelled_out = _NEGATION.sub(" not", title[:_LONGEST_TITLE])
    found = re.findall(r"[^\W\d_]+", " ".join(words(spelled_out)))
    return {*found, *(word.removesuffix("s") for word in found)}


def _vocabulary(text: str) -> frozenset[str]:
    return frozenset(word for each in text.split() for word in words(each))


def says(title: str, vocabulary: Collection[str]) -> bool:
    """Whether any word of the title is in the vocabulary."""
    return any(word in vocabulary or singular(word) in vocabulary for word in words(title))


SHARES = _vocabulary("share stake percent percentage pct % proportion fraction anteil prozent porcentaje")
VALUES = SHARES | _vocabulary(
    "size length len weight mass load volume duration seat vote mandate holding länge laenge größe groesse "
    "gewicht sitze stimmen longueur taille poids sièges voix longitud largo tamaño peso escaños votos "
    "lunghezza seggi comprimento lengte zetels längd długość délka длина вес размер 长度 長さ 重量"
)
"""What a player's value is likely to be called."""
ASIDES = _vocabulary(
    "thickness thick width depth height diameter dia gauge kerf price cost age grade angle area population "
    "dicke stärke breite höhe preis épaisseur largeur prix espesor ancho precio spessore prezzo"
)
"""Numbers that describe a row, but are less likely to be its value, and are no count."""
YEARS = _vocabulary("year since founded joined established born date jahr seit gegründet année depuis año")
NOTES = _vocabulary("note comment remark bemerkung anmerkung kommentar notiz remarque nota observaciones")
VOTERS = _vocabulary("party state country holder shareholder faction partei fraktion parti partido land")
"""Rows with such names are one of a kind."""

_TOPICS = {
    "player": _vocabulary(
        "name player agent person student pupil child respondent participant member employee user actor "
        "node vertex ego id no who"
    ),
    "choice": _vocabulary(
        "choice choose chosen friend partner roommate preference pref prefer preferred nomination nominee "
        "nominated pick wish option rank neighbor neighbour like liked"
    ),
    "time": _vocabulary("time timestamp date datetime year month day ts unixts zeitstempel"),
}
USUAL_IN_LISTS = _vocabulary("whom other alter source target from to column unnamed email").union(
    *_TOPICS.values()
)
"""The words of the titles above lists of players."""

_END_TITLES = (
    "source:target source:destination src:dst src:dest src:tgt src:trg from:to tail:head start:end ego:alter "
    "origin:destination sender:receiver sender:recipient rater:ratee u:v i:j"
)
_BESIDE_AN_END = re.compile(r"[\W_]|node|vertex|player|name|id")  # as in FromNodeId
_NUMBERED_END = re.compile(r"(?:node|vertex|player|agent|person|name|id|user)[\W_]*(?:id)?[\W_]*(\d+|[abc])")


def is_about(title: str, topic: str) -> bool:
    """Whether a `title` speaks of a `topic`, which is "player", "choice" or "time".

    >>> is_about("Your best friends", "choice"), is_about("Your best friends", "time")
    (True, False)
    """
    return not title_words(title).isdisjoint(_TOPICS[topic])


def named_ends(titles: Sequence[str]) -> tuple[int, int] | None:
    """The columns of a pair's two players, if their `titles` are usual ones.

    >>> named_ends(["weight", "to", "from"]), named_ends(["id1", "id2"]), named_ends(["id1", "id2", "id3"])
    ((2, 1), (0, 1), None)
    """
    folded = [title.casefold() for title in titles]
    plain = [_BESIDE_AN_END.sub("", title) for title in folded]
    for pair in _END_TITLES.split():
        tail, head = pair.split(":")
        # Single letters may be anything, unless they come first.
        if tail in plain and head in plain and (len(tail) > 1 or plain[:2] == [tail, head]):
            return plain.index(tail), plain.index(head)
    # With a third of their kind, id1 and id2 are the players of a matrix.
    numbered = {at: found[1] for at, found in enumerate(map(_NUMBERED_END.fullmatch, folded)) if found}
    if len(numbered) == 2 and set(numbered.values()) <= {"1", "2", "a", "b"}:
        return min(numbered), max(numbered)
    return None


_COUNTS = ("count", "quantity", "qty", "copies", "demand", "multiplicity", "frequency", "pieces", "pcs")
_COUNTING = _vocabulary(
    " ".join(_COUNTS) + " counts quantities qnty quant cnt freq repeats repetitions occurrences many menge "
    "anzahl anz stück stueck stückzahl stueckzahl stk stck bedarf häufigkeit quantité qté effectif cantidad "
    "cant piezas unidades quantità qtà pezzi quantidade qtd qtde aantal stuks antal antall ilość liczba szt "
    "sztuk počet množství kpl määrä darab mennyiség adet miktar jumlah количество кол колво шт кількість "
    "ποσότητα 数量 個数 个数 件数 本数 수량 개수"
)
_NUMBER = _vocabulary("# n no nos nr nb nbr num number nombre numero amount amt")
_THINGS = _vocabulary("item part unit piece cut rod bar board plank pipe roll boxe length player voter teile")
_WANTED = _vocabulary("required req reqd needed need ordered wanted off times")
_FILLERS = _vocabulary("of de di der to total order how d во benötigte requerida requise")


class Counting(IntEnum):
    """How surely a title speaks of a number of copies."""

    NOT = 0
    PERHAPS = 1
    LIKELY = 2
    SURELY = 3


def counting(title: str) -> Counting:
    """How surely a title counts the row's copies, as "Number of pieces" does, and "Part number" does not."""
    if titled([title], _COUNTS):
        return Counting.SURELY
    said = words(_before_brackets(title))
    rest = [word for word in said if word not in _COUNTING | _NUMBER | _WANTED | _FILLERS]
    if not said or not all(word in _THINGS or singular(word) in _THINGS for word in rest):
        return Counting.NOT
    if _COUNTING.intersection(said):
        return Counting.LIKELY
    if said[0] in _NUMBER:
        says_of_what = bool(rest or _WANTED.intersection(said))
        return Counting.LIKELY if says_of_what else Counting.PERHAPS
    names_things = said[0] in rest and said[0].endswith("s") and said[0] != "lengths"  # as "Boards" does
    if names_things or said[0] in _WANTED:
        return Counting.PERHAPS
    return Counting.NOT
