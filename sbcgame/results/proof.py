"""What a proof about many games covers."""

from collections.abc import Callable

import attrs

from sbcgame.errors import InputError

# Why a sweep or a proof may have stopped early.
OUT_OF_TIME = "out of time"
INTERRUPTED = "interrupted"
UNDECIDED = "the solver could not decide"

FOR_ALL = "proved for every number of players"

Export = Callable[[tuple[int, int] | None], str]
"""SMT-LIB for the pair of concepts at these positions, or for everything."""


@attrs.frozen
class Proof:
    """The numbers of players that were asked about. A result says how many of them were settled.

    Up to `checked_up_to` players, each formula was checked against every path of Python's own run of the
    code. It is None in a result that was saved by a release without that check.
    """

    min_players: int
    max_players: int
    export: Export | None = attrs.field(default=None, eq=False, repr=False)
    # With workers, it may depend on which questions were under way when an example was found.
    checked_up_to: int | None = attrs.field(default=None, eq=False)

    def __reduce__(self) -> tuple[type["Proof"], tuple[int, int, None, int | None]]:
        """A pickled proof leaves its formulas behind, as a saved one does."""
        return Proof, (self.min_players, self.max_players, None, self.checked_up_to)

    def joined(self, other: "Proof", players: int) -> "Proof":
        """With another that it rests on for up to so many players."""
        if not players:
            return self
        checked = self.checked_up_to or 0
        other_checked = other.checked_up_to or 0
        if other_checked < players:  # the other's check was not complete as far as it is needed
            checked = min(checked, other_checked)

        def export(pair: tuple[int, int] | None) -> str:
            return "\n".join(smtlib_of(each, pair) for each in (self, other))

        return attrs.evolve(self, export=export, checked_up_to=checked)

    def checks(self, proved: int) -> str:
        """How far the check of a proof about so many players was complete; empty if there is none."""
        if not proved or self.checked_up_to is None:
            return ""
        if self.checked_up_to < self.min_players:
            return "the formulas were checked against Python on chosen games only"
        every = "the formulas were checked against Python on every path"
        if self.checked_up_to >= proved:
            return every
        return f"{every} for {self.reach(self.checked_up_to)}, and on chosen games beyond"

    def reach(self, players: int) -> str:
        """The numbers of players from the fewest asked about, as "up to 4 players" or "3 to 4 players"."""
        noun = "players" if players > 1 else "player"
        if self.min_players == 1:
            return f"up to {players} {noun}"
        if self.min_players < players:
            return f"{self.min_players} to {players} {noun}"
        return f"{players} {noun}"

    def to_data(self) -> dict[str, object]:
        return attrs.asdict(self, filter=lambda field, _: field.name != "export")


def smtlib_of(proof: Proof | None, pair: tuple[int, int] | None = None) -> str:
    if proof is None:
        raise InputError("a sweep proves nothing; use symbolic_games, or --prove")
    if proof.export is None:
        raise InputError("a saved result does not hold its formulas; prove it again to export them")
    return proof.export(pair)


def remainder_term(free: bool, decided: bool | None) -> str:
    """What the choice of `remainder` adds to a domain. None is for where its effect is not known."""
    if decided is False:
        return ""
    if free:
        verb = "decides" if decided else "may decide"
        return f'; remainder="free" {verb} this'
    void = "a move that leaves a forbidden coalition behind is void"
    verb = "differs" if decided else "may differ"
    return f'; {void}, and with remainder="free" the answer {verb}'
