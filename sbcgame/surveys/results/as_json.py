"""The one way up to files/documents/, which reads results and so lies above them. Hence the late imports."""

import json


def document(result: object) -> str:
    from sbcgame.files.documents.codecs import to_document

    return json.dumps(to_document(result))


def experiment_row(row: dict[str, object]) -> str:
    from sbcgame.files.documents.experiments import write_row

    return json.dumps(write_row(row))
