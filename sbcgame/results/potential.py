"""The result of a search for a potential."""

from collections.abc import Callable

import attrs

from sbcgame.exact import Value
from sbcgame.games.game import Game
from sbcgame.moves.deviation import Deviation
from sbcgame.partition import Partition, PartitionLike
from sbcgame.results.proof import Proof, smtlib_of
from sbcgame.results.readable import Readable, scope_lines


@attrs.frozen
class FailedCandidate:
    """A `move` that does not raise the `candidate`. With its repair it leads to `result`.

    `before` and `after` are the candidate's two values, written out.
    """

    candidate: str
    move: Deviation
    result: Partition
    before: str
    after: str

    @property
    def game(self) -> Game:
        return self.move.game

    def __str__(self) -> str:
        return (
            f"{self.candidate} is no potential: it goes from {self.before} at {self.move.origin} to "
            f"{self.after} at {self.result} in {self.game.to_python()}, as {self.move}"
        )


@attrs.frozen(repr=False)
class PotentialFinding:
    """True if a potential is proved for all the games.

    Up to `proved_up_to` players, every improving move raises `function(game, partition)`, which `words`
    describe. Both are None if nothing is proved, and a saved result keeps only the words. Up to
    `exists_up_to` players every game has an equilibrium, and up to `optimal_up_to` every optimum is one.
    `assumptions` are the user's declarations that this rests on. `failures` has a smallest move against each
    of the user's candidates that fails, and `notes` say which others were not settled.

    >>> import sbcgame
    >>> found = sbcgame.find_potential("nash", sbcgame.symbolic_games("additive", 2))
    >>> bool(found), found.proved_up_to
    (False, 1)
    """

    concept: str
    domain: str
    words: str | None
    proved_up_to: int
    proof: Proof
    exists_up_to: int = attrs.field(default=0, kw_only=True)
    optimal_up_to: int = attrs.field(default=0, kw_only=True)
    assumptions: tuple[str, ...] = attrs.field(default=(), kw_only=True)
    failures: tuple[FailedCandidate, ...] = attrs.field(default=(), kw_only=True)
    notes: tuple[str, ...] = attrs.field(default=(), kw_only=True)
    stopped: str | None = attrs.field(default=None, kw_only=True)
    function: Callable[[Game, PartitionLike], Value] | None = attrs.field(
        default=None, kw_only=True, eq=False
    )

    def __bool__(self) -> bool:
        return self.proved_up_to == self.proof.max_players

    def to_smtlib(self) -> str:
        """The proof, as scripts that any solver must answer with `unsat`."""
        return smtlib_of(self.proof)

    def settles(self, goal: str) -> int:
        """Up to how many players it answers a search."""
        reached = {
            "cycle": self.proved_up_to,
            "no-equilibrium": self.exists_up_to,
            "stability": self.optimal_up_to,
        }
        return reached.get(goal, 0)

    def reason(self, goal: str, players: int) -> str:
        """Its part in a search's proof about so many players."""
        reason = f"by a potential: every improving move raises {self.words}"
        if self.settles(goal) < players:
            reason = f"for {self.proof.reach(self.settles(goal))} {reason}"
        if self.assumptions:
            reason += f" ({'; '.join(self.assumptions)})"
        return reason

    @property
    def _is_worth_telling(self) -> bool:
        """A single player has hardly a move."""
        return bool(self) or self.proved_up_to > 1

    def _answer(self) -> str:
        asked = self.proof.max_players
        if not self._is_worth_telling:
            answer = f"no potential is found for {self.proof.reach(asked)}"
        else:
            answer = f"a potential is proved for {self.proof.reach(self.proved_up_to)}"
            if not self:
                answer += f", of the {asked} asked for"
        if self.stopped:
            answer += f"; {self.stopped}"
        return f"{self.concept}: {answer}."

    def _readable(self) -> Readable:
        """The answer, each claim as far as it is proved, and the candidates that failed."""
        claims = [
            (self.proved_up_to, f"improving moves never cycle, as each raises {self.words}"),
            (self.exists_up_to, "every game has an equilibrium"),
            (
                self.optimal_up_to,
                "every optimum is stable, so the price of stability is 1 where it is defined",
            ),
        ]
        details = []
        checks = ""
        if self._is_worth_telling:
            details = [
                f"  Proved for {self.proof.reach(players)}: {claim}." for players, claim in claims if players
            ]
            checks = self.proof.checks(self.proved_up_to)
        details += [f"{failure}." for failure in self.failures]
        scope = scope_lines(self.domain, checks, self.assumptions)
        scope += [f"Note: {note}." for note in self.notes]
        return Readable(self._answer(), details=details, scope=scope)

    def lines(self) -> list[str]:
        """The answer, what follows from it, the candidates that failed, and what it covers and assumes."""
        return self._readable().lines()

    def __str__(self) -> str:
        return "\n".join(self.lines())

    __repr__ = __str__

    def _repr_html_(self) -> str:
        return self._readable().html()
