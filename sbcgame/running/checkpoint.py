"""Keeping the place of long work in a file."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from time import monotonic
from typing import IO

from sbcgame.errors import InputError
from sbcgame.limits import MAX_FILE_BYTES
from sbcgame.running.fingerprint import CORRECTIONS
from sbcgame.running.legacy.third_fingerprints import FingerprintsOfVersion3
from sbcgame.running.settings import WorkFingerprints
from sbcgame.text.writing import write_atomically

VERSION = 4
# Files from this version on differ only in how they take the fingerprint of a user's code.
_OLDEST_KEPT = 3
_HEADER = {"format": "sbcgame", "type": "checkpoint"}
_SECONDS_BETWEEN_WRITES = 1.0


class Checkpoint:
    """A file of plain data that belongs to one piece of work, and is never written for another.

    `work` is any value that tells this work from others. `saved` is what the file holds, or nothing.
    """

    def __init__(self, path: str | os.PathLike[str], work: object) -> None:
        self.path = Path(path)
        self.saved = self._read() if self.path.exists() else {}
        self._version = VERSION
        self.fingerprint = WorkFingerprints()
        if self.saved.get("version", VERSION) != VERSION:
            self._version = _OLDEST_KEPT
            self.fingerprint = FingerprintsOfVersion3()
        self._work = self.fingerprint(work)
        self._written = -_SECONDS_BETWEEN_WRITES

    def head(self, file: IO[bytes]) -> bytes:
        """The part of the file that `write` wrote."""
        return file.read(MAX_FILE_BYTES)

    def _read(self) -> dict[str, object]:
        """The head of the file. Raises InputError for one that is no checkpoint, so that it is left alone."""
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
        """Whether `saved` has the layout that is written today. legacy/ reads the others."""
        return self.saved["version"] == self._version

    def require_same_work(self, fingerprint: str = "") -> None:
        """`fingerprint` is that of the work, if an earlier version took it in another way."""
        if self.saved["sweep"] != (fingerprint or self._work):
            raise self.foreign("its concepts, their code, the family or the options differ")
        self.require_same_settings(self.saved.get("settings", {}))

    def require_same_settings(self, saved: object) -> None:
        """Refuse the file if a value has changed that the code reads, as far as `fingerprint` has met it."""
        if not isinstance(saved, dict):
            raise self.unreadable()
        settings = self.fingerprint.settings
        for key in sorted(saved.keys() & settings.keys()):
            if saved[key] is None:  # an earlier run has shown it to be a cache
                settings[key] = None
            elif settings[key] not in (None, saved[key]):
                raise self.foreign(f"its code reads {key.partition(':')[2]}, which has changed")

    def require_no_correction(self) -> None:
        """Refuse the file if a bundled thing that `fingerprint` has met was corrected after it was saved.

        Call it once the finished games have had their fingerprints, as they may bring code of their own.
        """
        self.require_same_settings(self.saved.get("settings", {}))
        revisions = self.saved.get("revisions", {})
        if not isinstance(revisions, dict) or any(type(known) is not int for known in revisions.values()):
            raise self.unreadable()
        for name in sorted(self.fingerprint.named):
            known = revisions.get(name, 0)
            causes = CORRECTIONS.get(name, ())
            if known > len(causes):
                raise self.foreign(f"a later release saved it, which has corrected the {name}")
            if causes[known:]:
                raise self.outdated(causes[known])

    def unreadable(self) -> InputError:
        """The error for a damaged file, or one that is something else."""
        return InputError(f"{self.path} is not a checkpoint of this version; it is left as it is")

    def foreign(self, why: str) -> InputError:
        """The error for the checkpoint of other work."""
        return InputError(f"the checkpoint {self.path} is from a different sweep: {why}")

    def outdated(self, cause: str) -> InputError:
        """The error for this work's checkpoint, if a later release has corrected what it rests on."""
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
            own = {"version": self._version, "sweep": self._work, "revisions": revisions}
            if force:  # as at the end of a run; to read large tables every second would take too long
                self.fingerprint.leave_out_what_has_changed()
            if self.fingerprint.settings:
                own["settings"] = self.fingerprint.settings
            write_atomically(self.path, json.dumps({**_HEADER, **own, **state}) + "\n")
            self._written = monotonic()
