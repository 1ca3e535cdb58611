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
_LONGEST_TITLE, _LONGEST_LABEL = 200, 80


def summary_label(text: str) -> re.Match[str] | None:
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
    gists = set(map(gist, wanted)) - {""}
    return [at for at, title in enumerate(titles) if gist(title) in gists]


def words(title: str) -> list[str]:
    """In lower case and without accents. QtyRequired is two words, and # and % are words too."""
    parted = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", title[:_LONGEST_TITLE])
    plain = "".join(letter for letter in normalize("NFKD", parted) if not combining(letter))
    return re.findall(r"[^\W_]+|[#%]", plain.casefold())


def _vocabulary(text: str) -> frozenset[str]:
    return frozenset(word for each in text.split() for word in words(each))


def says(title: str, vocabulary: Collection[str]) -> bool:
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
    """ "Number of pieces" counts the row's copies. "Part number" and "Number of seats" do not."""
    if titled([title], _COUNTS):
        return Counting.SURELY
    said = words(_before_brackets(title))
    rest = [word for word in said if word not in _COUNTING | _NUMBER | _WANTED | _FILLERS]
    if not said or not all(word in _THINGS or singular(word) in _THINGS for word in rest):
        return Counting.NOT
    if _COUNTING.intersection(said):
        return Counting.LIKELY
    if said[0] in _NUMBER:
        return Counting.LIKELY if rest or _WANTED.intersection(said) else Counting.PERHAPS
    plural = said[0] in rest and said[0].endswith("s") and said[0] != "lengths"
    return Counting.PERHAPS if plural or said[0] in _WANTED else Counting.NOT
