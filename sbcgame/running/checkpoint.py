"""Keeping the place of long work in a file."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from time import monotonic
from typing import IO

from sbcgame.errors import InputError
from sbcgame.limits import MAX_FILE_BYTES
from sbcgame.running.fingerprint import CORRECTIONS, Fingerprints
from sbcgame.text.writing import write_atomically

VERSION = 3
_HEADER = {"format": "sbcgame", "type": "checkpoint"}
_SECONDS_BETWEEN_WRITES = 1.0


class Checkpoint:
    """A file of plain data that belongs to one piece of work, and is never written for another.

    `work` is any value that tells this work from others. `saved` is what the file holds, or nothing.
    """

    def __init__(self, path: str | os.PathLike[str], work: object) -> None:
        self.path, self.fingerprint = Path(path), Fingerprints()
        self._work = self.fingerprint(work)
        self._written = -_SECONDS_BETWEEN_WRITES
        self.saved = self._read() if self.path.exists() else {}

    def head(self, file: IO[bytes]) -> bytes:
        """The part of the file that `write` wrote."""
        return file.read(MAX_FILE_BYTES)

    def _read(self) -> dict[str, object]:
        try:
            with self.path.open("rb") as file:
                saved = json.loads(self.head(file) or "null")
        except OSError as error:
            raise InputError(f"cannot read the checkpoint {self.path}: {error.strerror}") from None
        except (ValueError, RecursionError):
            raise self.unreadable() from None
        if saved is None:
            return {}  # an empty file, as `mktemp` leaves one
        if not isinstance(saved, dict) or any(saved.get(key) != value for key, value in _HEADER.items()):
            raise self.unreadable()
        if saved.get("version") not in range(1, VERSION + 1) or not isinstance(saved.get("sweep"), str):
            raise self.unreadable()
        return saved

    @property
    def is_current(self) -> bool:
        """Whether `saved` is of today's version. legacy/ reads the others."""
        return self.saved["version"] == VERSION

    def require_same_work(self, fingerprint: str = "") -> None:
        """`fingerprint` is that of the work, if an earlier version took it in another way."""
        if self.saved["sweep"] != (fingerprint or self._work):
            raise self.foreign("its concepts, their code, the family or the options differ")

    def require_no_correction(self) -> None:
        """Refuse the file if a bundled thing that `fingerprint` has met was corrected after it was saved."""
        revisions = self.saved.get("revisions", {})
        if not isinstance(revisions, dict) or any(type(known) is not int for known in revisions.values()):
            raise self.unreadable()
        for name in sorted(self.fingerprint.named):
            known, causes = revisions.get(name, 0), CORRECTIONS.get(name, ())
            if known > len(causes):
                raise self.foreign(f"a later release saved it, which has corrected the {name}")
            if causes[known:]:
                raise self.outdated(causes[known])

    def unreadable(self) -> InputError:
        return InputError(f"{self.path} is not a checkpoint of this version; it is left as it is")

    def foreign(self, why: str) -> InputError:
        return InputError(f"the checkpoint {self.path} is from a different sweep: {why}")

    def outdated(self, cause: str) -> InputError:
        return InputError(
            f"the checkpoint {self.path} cannot resume, as a correction changed its sweep's games or "
            f"answers: {cause}. It is left as it is; name another file to start again"
        )

    @property
    def is_due(self) -> bool:
        return monotonic() - self._written >= _SECONDS_BETWEEN_WRITES

    def write(self, state: Mapping[str, object], force: bool = False) -> None:
        """Replace the file in one step; unless forced, at most once a second."""
        if force or self.is_due:
            revisions = {name: len(CORRECTIONS[name]) for name in self.fingerprint.named & CORRECTIONS.keys()}
            own = {"version": VERSION, "sweep": self._work, "revisions": revisions}
            write_atomically(self.path, json.dumps({**_HEADER, **own, **state}) + "\n")
            self._written = monotonic()
