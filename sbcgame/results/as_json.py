"""A result's `to_json`. files/documents/ reads results and so lies above them; its writers are found by name,
as a plugin's parts are."""

import json
from pkgutil import resolve_name


def document(result: object) -> str:
    return json.dumps(resolve_name("sbcgame.files:to_document")(result))


def experiment_row(row: dict[str, object]) -> str:
    return json.dumps(resolve_name("sbcgame.files.documents.experiments:write_row")(row))
