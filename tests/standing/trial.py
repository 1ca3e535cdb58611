"""One method's run through the entries: which it gets, what it took, and where it differed."""

import random
import traceback
from collections import defaultdict

from standing.catalogue import ENTRIES


class Trial:
    def __init__(self, method, *, everything, seed, only):
        self.method = method
        self.everything = everything
        self.seed = seed
        self.only = only
        self.taken = defaultdict(set)
        self.differences = []

    def run(self, hold, *, slice_of, suits=lambda entry: True):
        """Call `hold(entry, rng)` on the entries that suit, or on a slice of so many. Failures are collected.

        An entry's games depend on the seed, the method and its name alone, so that it can be run by itself.
        """
        entries = [entry for entry in ENTRIES if suits(entry)]
        if self.only:
            entries = [entry for entry in entries if entry.name in self.only]
        elif not self.everything:
            entries = sorted(entries, key=lambda entry: self._rng(entry, "slice").random())[:slice_of]
        for entry in entries:
            try:
                hold(entry, self._rng(entry, "games"))
            except Exception:
                self.differences.append(f"--entry {entry.name}\n{traceback.format_exc(limit=-3)}")

    def _rng(self, entry, purpose):
        return random.Random(f"{self.seed} {self.method} {entry.name} {purpose}")

    def count(self, what, entry, if_so=True):
        if if_so:
            self.taken[what].add(entry.name)

    @property
    def counts(self):
        return {what: len(names) for what, names in self.taken.items()}

    def conclude(self, floors):
        """Fail on any difference, and if too few entries were really taken.

        `floors` has, for each thing counted, the fewest entries in the slice and in the whole.
        """
        assert not self.differences, "\n".join(self.differences)
        if self.only:
            assert self.taken, "the method took none of these entries"
            return
        for what, (in_the_slice, in_the_whole) in floors.items():
            floor = in_the_whole if self.everything else in_the_slice
            assert len(self.taken[what]) >= floor, f"too few entries: {self.counts}"
