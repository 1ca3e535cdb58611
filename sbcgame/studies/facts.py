"""What a study knows about one question: first from the question's own search, then from the others."""

from typing import NamedTuple

from sbcgame.exact import Sympy, Value, from_sympy, to_text
from sbcgame.games.game import Game
from sbcgame.planner.prices import prices
from sbcgame.results.answers import Outcome, Prices, Run
from sbcgame.studies.tasks import Search


class ClaimFacts:
    """How far it is proved that an equilibrium exists, or that moves never cycle, and a game against that.

    `reason` says what the proof rests on, if that is not the solver alone. `run` is the game's cycle.
    """

    def __init__(self, task: Search) -> None:
        self.task = task
        self.proved_up_to = 0
        self.reason = ""
        self.game: Game | None = None
        self.run: Run | None = None
        if task.proved is not None:
            self.prove(task.proved.proved_up_to, task.proved.reason)
        for found in task.findings:
            if found.game is not None:
                self.refute(found.game, found.evidence if isinstance(found.evidence, Run) else None)

    def prove(self, players: int, reason: str) -> bool:
        """Take a proof for up to so many players, and say whether it goes further than the known one."""
        if players <= self.proved_up_to:
            return False
        self.proved_up_to = players
        self.reason = reason
        return True

    def is_open_for(self, game: Game) -> bool:
        """Whether the game could refute the claim, and with fewer players than any known game."""
        if game.player_count <= self.proved_up_to:
            return False
        return self.game is None or game.player_count < self.game.player_count

    def refute(self, game: Game, run: Run | None = None) -> None:
        """Take a game against the claim, unless a known one has as few players."""
        if self.game is None or game.player_count < self.game.player_count:
            self.game = game
            self.run = run


class Bound(NamedTuple):
    """No game has a worse `price`. None is the strongest bound: that no game has a defined price."""

    price: Value | None
    reason: str = ""


class Witness(NamedTuple):
    """The two partitions behind a price. If the `equilibrium` is unproven, a worse one may exist."""

    equilibrium: Outcome
    optimum: Outcome


class PriceRow(NamedTuple):
    """Among the games of up to so many `players`: the worst price found, its game, and a proved bound."""

    players: int
    value: Value | None
    game: Game | None
    exact: bool
    bound: Value | None = None

    def __str__(self) -> str:
        if self.value is None:
            return "undefined"
        if self.exact:
            return to_text(self.value)
        if self.bound is None:
            return f"{to_text(self.value)} or worse"
        return "..".join(map(to_text, sorted([self.bound, self.value])))


class PriceFacts:
    """The games whose price of anarchy, or of stability, is known, and the bounds by number of players."""

    def __init__(self, task: Search) -> None:
        self.task = task
        self.values: dict[Game, Value] = {}
        self.bounds: dict[int, Bound] = {}
        self._witnesses: dict[Game, Witness] = {}
        # The numbers of players that a proof or a sweep has been through.
        self._searched = set(task.sweeps)
        for found in task.findings:
            for case in found.by_players:
                if case.game is not None:
                    self.values.setdefault(case.game, from_sympy(case.value))
            if found.game is not None and isinstance(found.evidence, Prices):
                self._add_side(found.game, found.value, found.evidence)
        for found in task.proofs:
            for case in found.by_players:
                self._searched.add(case.players)
                if case.exact or case.bound is not None:
                    self.prove(case.players, Bound(from_sympy(case.bound), found.reason))

    def is_worse(self, one: Value | None, other: Value | None) -> bool:
        """Whether `one` is a strictly worse price than `other`. Any price is worse than none."""
        if one is None:
            return False
        return other is None or self.task.setting.welfare.prefers(other, one)

    def prove(self, players: int, bound: Bound) -> bool:
        """Take a bound for up to so many players, and say whether it is tighter for any number of them."""
        tightened = False
        for count in range(1, players + 1):
            if count not in self.bounds or self.is_worse(self.bounds[count].price, bound.price):
                self.bounds[count] = bound
                tightened = True
        return tightened

    def add_prices(self, game: Game, found: Prices) -> None:
        """Take this question's price from the game's two, which must be settled."""
        self._add_side(game, getattr(found, self.task.goal), found)

    def _add_side(self, game: Game, price: Sympy | None, found: Prices) -> None:
        """Keep the game's `price` with its two partitions, if it is defined and both are known."""
        equilibrium = found.worst if self.task.goal == "anarchy" else found.best
        if price is not None and equilibrium is not None and found.optimum is not None:
            self.add(game, from_sympy(price), Witness(equilibrium, found.optimum))

    def add(self, game: Game, value: Value, witness: Witness) -> None:
        self.values[game] = value
        self._witnesses[game] = witness

    def witness(self, game: Game) -> Witness:
        """For a game among the `values`. A proof keeps the partitions of its last game only."""
        if game not in self._witnesses:
            self.add_prices(game, prices(game, self.task.concept, shortcuts=False))
        return self._witnesses[game]

    def row(self, players: int) -> PriceRow:
        """The worst price found with up to so many `players`. It is exact if it meets a proved bound."""
        worst: Value | None = None
        holder: Game | None = None
        for game in sorted(self.values, key=lambda game: game.player_count):
            if game.player_count <= players and self.is_worse(self.values[game], worst):
                worst = self.values[game]
                holder = game
        if players not in self.bounds:
            return PriceRow(players, worst, holder, False)
        bound = self.bounds[players].price
        return PriceRow(players, worst, holder, worst == bound, bound)

    def rows(self) -> list[PriceRow]:
        """One for each number of players that was searched or bounded, or with which the price got worse."""
        counts = {*self._searched, *self.bounds}
        for players in {game.player_count for game in self.values}:
            if self.row(players).value != self.row(players - 1).value:
                counts.add(players)
        return [self.row(players) for players in sorted(counts)]

    def records(self) -> list[Game]:
        """The games that are worse than all with fewer players, the smallest first."""
        return list(dict.fromkeys(row.game for row in self.rows() if row.game is not None))


class ConceptFacts:
    """The four questions about one concept."""

    def __init__(self, searches: dict[str, Search]) -> None:
        self.searches = searches
        self.concept = searches["cycle"].concept
        self.existence = ClaimFacts(searches["no-equilibrium"])
        self.anarchy = PriceFacts(searches["anarchy"])
        self.stability = PriceFacts(searches["stability"])
        self.convergence = ClaimFacts(searches["cycle"])

    @property
    def questions(self) -> list[ClaimFacts | PriceFacts]:
        """In the order of a report."""
        return [self.existence, self.anarchy, self.stability, self.convergence]
