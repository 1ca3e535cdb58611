"""A conjectured formula as plain data, for people and other programs. Our own readers fit it again."""

from sbcgame.files.documents.answers import Data
from sbcgame.fitting import Formula


def write_conjecture(formula: Formula | None) -> Data | None:
    if formula is None:
        return None
    limit = None if formula.limit is None else str(formula.limit)
    return {"formula": str(formula.expression), "for": formula.scope, "limit": limit}
