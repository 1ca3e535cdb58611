"""Run the manual's notebook in a real kernel, and check what a reader would see.

Given a path, it saves the notebook there with its outputs.
"""

import re
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

NOTEBOOK = Path(__file__).parent.parent / "docs" / "new-concept.ipynb"
PROGRESS = re.compile(r"\d+:\d\d \w")
# It is long on any machine, whatever the notebook's own calls take.
SLOW_CELL = """
import time

slow = sbcgame.concept("slow")(lambda game, partition: time.sleep(5) or [])
print("kept")
sbcgame.check(game, [game.players], slow, shortcuts=False).stable
"""


class Client(NotebookClient):
    """It notes the cells that have shown progress, as their final outputs have no trace of it."""

    def __init__(self, notebook):
        super().__init__(notebook, timeout=1800, startup_timeout=300)
        self.with_progress = set()

    def process_message(self, msg, cell, cell_index):
        if PROGRESS.match(msg["content"].get("data", {}).get("text/plain", "")):
            self.with_progress.add(cell.id)
        return super().process_message(msg, cell, cell_index)


def texts(cell):
    """The cell's outputs as plain text, without the empty ones."""
    found = [output.get("text") or output.get("data", {}).get("text/plain") for output in cell.outputs]
    return [text for text in found if text]


def main():
    """Besides the notebook's own cells it runs the concept's cell a second time, and a slow one."""
    notebook = nbformat.read(NOTEBOOK, as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells), "commit the notebook without outputs"
    position = [cell.id for cell in notebook.cells].index("concept")
    notebook.cells.insert(
        position + 1, nbformat.v4.new_code_cell(notebook.cells[position].source, id="again")
    )
    notebook.cells.append(nbformat.v4.new_code_cell(SLOW_CELL, id="slow"))
    client = Client(notebook)
    client.execute()
    if len(sys.argv) > 1:
        nbformat.write(notebook, sys.argv[1])

    shown = {cell.id: texts(cell) for cell in notebook.cells if cell.cell_type == "code"}
    assert shown["again"] == [], shown["again"]
    assert "is k/(2*k - 1) for k >= 1, and tends to 1/2" in shown["given"][-1], shown["given"]
    assert "slow" in client.with_progress and shown["slow"] == ["kept\n", "True"], shown["slow"]
    assert not any(PROGRESS.match(text) for outputs in shown.values() for text in outputs), shown
    print(f"{NOTEBOOK.name}: {len(shown)} cells ran")


if __name__ == "__main__":
    main()
