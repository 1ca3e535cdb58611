"""Reading games from files, and saving games, partitions, results and tables. See docs/formats.md."""

from sbcgame.files.documents.codecs import from_document, save, solution_document, to_document
from sbcgame.files.loading import load, load_game, load_partition
from sbcgame.tables.source import Source
from sbcgame.text.tables import render_table, table_style
from sbcgame.text.writing import write_atomically

__all__ = [
    "Source",
    "from_document",
    "load",
    "load_game",
    "load_partition",
    "render_table",
    "save",
    "solution_document",
    "table_style",
    "to_document",
    "write_atomically",
]
