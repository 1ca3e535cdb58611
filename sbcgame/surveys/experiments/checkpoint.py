"""An experiment's checkpoint: the usual head on one line, and then a line for each finished game."""

import json
from collections.abc import Iterator, Mapping
from typing import IO

from sbcgame.errors import InputError
from sbcgame.families.family import Family
from sbcgame.limits import MAX_FILE_BYTES
from sbcgame.running.checkpoint import Checkpoint
from sbcgame.running.fingerprint import CORRECTIONS
from sbcgame.running.legacy.restored_games import corrections_made, other_games
from sbcgame.surveys.experiments.measured_values import Cell, read_cell, write_cell
from sbcgame.surveys.sweeps.batches import Member


class ExperimentCheckpoint(Checkpoint):
    """It holds no games, only their fingerprints. So it also serves a longer run of the same games.

    The head is written once. If the settings of the user's code turn out to differ from what it says, as when
    a game brings a part of its own, they get a line between those of the games.
    """

    _batches = 0
    _noted_settings: Mapping[str, str | None] = {}

    def head(self, file: IO[bytes]) -> bytes:
        return file.readline(MAX_FILE_BYTES)

    def finished(
        self, members: Iterator[Member], shape: list[int], family: Family | None
    ) -> Iterator[tuple[Member, list[list[Cell]]]]:
        """Take members for as long as the file has lines for them, and yield each with its saved values.

        Go through this before any `append`: it also starts a new file, and cuts off a half-written last line.
        `shape` has the number of values for each concept. A file that is damaged or for other work raises
        `InputError`.
        """
        if not self.saved:
            if self.path.exists() and self.path.stat().st_size > len("null\n"):
                raise self.unreadable()
            # Which bundled things the games will bring is not known yet.
            revisions = {name: len(causes) for name, causes in CORRECTIONS.items()}
            self.write({"revisions": revisions, **corrections_made(family)}, force=True)
            self._noted_settings = dict(self.fingerprint.settings)
            return
        self._read_latest_settings()
        self.require_same_work()
        torn_at = None
        with self.path.open("rb") as file:
            end = len(self.head(file))
            for line in file:
                if not line.endswith(b"\n"):  # the process was killed as it wrote
                    torn_at = end
                    break
                if line.startswith(b"{"):  # a line of settings
                    end += len(line)
                    continue
                member = next(members, None)
                if member is None:
                    break
                game, cells = self._read_line(line, shape)
                if game != self.fingerprint(member):
                    raise other_games(self, family)
                yield member, cells
                end += len(line)
        self.require_no_correction()
        if torn_at is not None:
            self._change(b"", torn_at)

    def _read_latest_settings(self) -> None:
        with self.path.open("rb") as file:
            self.head(file)
            lines = [line for line in file if line.startswith(b"{") and line.endswith(b"\n")]
        if lines:
            try:
                self.saved["settings"] = json.loads(lines[-1])
            except (ValueError, RecursionError):
                raise self.unreadable() from None

    def _read_line(self, line: bytes, shape: list[int]) -> tuple[object, list[list[Cell]]]:
        """A game's fingerprint, and its values."""
        try:
            game, saved = json.loads(line)
            cells = [list(map(read_cell, row)) for row in saved]
        except (TypeError, ValueError, RecursionError):
            raise self.unreadable() from None
        if list(map(len, cells)) != shape:
            raise self.unreadable()
        return game, cells

    def append(self, done: list[tuple[Member, list[list[Cell]]]]) -> None:
        """Add the rows of some finished games."""
        lines = [
            json.dumps([self.fingerprint(member), [list(map(write_cell, row)) for row in cells]]) + "\n"
            for member, cells in done
        ]
        self._batches += 1
        if self._batches.bit_count() == 1:  # ever more seldom: a cache shows itself early
            self.fingerprint.leave_out_what_has_changed()
        self._change("".join([self._line_of_new_settings(), *lines]).encode())

    def close(self) -> None:
        """Note what the run has changed since the last look, as that is its own state and no setting."""
        self.fingerprint.leave_out_what_has_changed()
        line = self._line_of_new_settings()
        if line and self._batches:
            self._change(line.encode())

    def _line_of_new_settings(self) -> str:
        """It is empty if the file has the present settings."""
        if self.fingerprint.settings == self._noted_settings:
            return ""
        self._noted_settings = dict(self.fingerprint.settings)
        return json.dumps(self._noted_settings) + "\n"

    def _change(self, added: bytes, cut_at: int | None = None) -> None:
        """Append to the file, after cutting it to `cut_at` bytes if that is given."""
        try:
            with self.path.open("ab") as file:
                if cut_at is not None:
                    file.truncate(cut_at)
                file.write(added)
        except OSError as error:
            raise InputError(f"cannot write the checkpoint {self.path}: {error.strerror}") from None
