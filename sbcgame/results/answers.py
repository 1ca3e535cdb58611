"""Answers, each with its evidence."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from typing import Literal

import attrs

from sbcgame.errors import InputError, OutOfTime
from sbcgame.exact import Sympy, Value, from_sympy, leading, to_sympy, to_text
from sbcgame.exact.extended import UndefinedSum, infinite_sign
from sbcgame.games.game import Game
from sbcgame.moves.deviation import Deviation
from sbcgame.partition import Coalition, Partition
from sbcgame.parts import Concept, name_of
from sbcgame.registry import current_registry
from sbcgame.text import counted, html_table, listed

Range = tuple[Sympy | None, Sympy | None]

_MOST_IN_A_NOTEBOOK = 500


def shown(game: Game, partition: Partition, most: int = 12) -> str:
    """A partition in the players' names, cut short if it is long."""
    return listed(partition.coalitions, game.describe, most).replace("}, {", "} {")


def _drawn(game: Game, partition: Partition, move: Deviation | None = None) -> str:
    """For a notebook, which the pictures of very large games would make heavy."""
    from sbcgame.diagrams.partitions import picture_of, picture_of_move
    from sbcgame.diagrams.players import Scene
    from sbcgame.diagrams.svg import svg

    if game.player_count > _MOST_IN_A_NOTEBOOK:
        return ""
    return svg(picture_of_move(move) if move else picture_of(game, [Scene(partition.coalitions)]))


def welfare_if_any(game: Game, partition: Partition, shortcuts: bool = True) -> Value | None:
    """For answers that only mention the welfare: None where the payoffs have no sum."""
    with suppress(UndefinedSum):
        return game.welfare_value(partition, shortcuts=shortcuts)
    return None


@attrs.frozen(repr=False)
class Verdict:
    """True if the partition is stable. If not, `reason` says why, and `deviation` is the move, if any.

    `remainder_decided` is true if the verdict would be the opposite under the game's other `remainder`.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[1, 1, 1, 1], volume=2)
    >>> verdict = sbcgame.check(game, "0,1|2|3", "nash")
    >>> verdict.stable, verdict.deviation.movers
    (False, (2,))
    """

    game: Game
    concept: str
    partition: Partition
    reason: str | None = None
    deviation: Deviation | None = None
    remainder_decided: bool = attrs.field(default=False, kw_only=True)

    @property
    def stable(self) -> bool:
        return self.reason is None

    def __bool__(self) -> bool:
        return self.stable

    @property
    def note(self) -> str:
        """A sentence on the choice of `remainder`, where it decided the verdict."""
        if not self.remainder_decided:
            return ""
        if self.game._sbcgame_constraints.remainder == "free":
            return f'remainder="free" decides this: by default it is {"not " * self.stable}stable'
        opposite = f'with remainder="free" it is {"not " * self.stable}stable'
        return f"a move that leaves a forbidden {self.game.coalition_noun} behind is void; {opposite}"

    def __str__(self) -> str:
        text = f"stable under {self.concept}" if self else f"not stable under {self.concept}: {self.reason}"
        return f"{text} ({self.note})" if self.remainder_decided else text

    def __repr__(self) -> str:
        return f"<Verdict: {self}>"

    def _repr_html_(self) -> str:
        rows = [("partition", shown(self.game, self.partition))]
        if self.deviation:
            rows.append(("afterwards", shown(self.game, self.deviation.result)))
        return html_table(rows, str(self)) + _drawn(self.game, self.partition, self.deviation)


@attrs.frozen(repr=False)
class Outcome:
    """The optimum, or the best or worst equilibrium, as far as it was found.

    The true value lies between `welfare` and `bound`; None is no known bound.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[1, 1, 1, 1], volume=2)
    >>> outcome = sbcgame.optimum(game)
    >>> outcome.welfare, outcome.proven
    (2, True)
    """

    game: Game
    goal: Literal["optimum", "best", "worst"]
    concept: str | None
    partition: Partition
    welfare: Sympy
    bound: Sympy | None

    @property
    def proven(self) -> bool:
        return bool(self.welfare == self.bound or from_sympy(self.welfare) == from_sympy(self.bound))

    @property
    def _rising(self) -> bool:
        return (self.goal == "worst") == self.game.welfare_function.cost

    @property
    def range(self) -> Range:
        """The least and the greatest that the true value can be."""
        return (self.welfare, self.bound) if self._rising else (self.bound, self.welfare)

    def __str__(self) -> str:
        side = "at most" if self._rising else "at least"
        bound = "no bound" if self.bound is None else f"{side} {to_text(self.bound)}"
        title = self.goal if self.concept is None else f"{self.goal} {self.concept}"
        return f"{title}: {to_text(self.welfare)} ({'proven' if self.proven else f'unproven; {bound}'})"

    def __repr__(self) -> str:
        return f"<Outcome {self}>"

    def _repr_html_(self) -> str:
        table = html_table([("partition", shown(self.game, self.partition))], str(self))
        return table + _drawn(self.game, self.partition)


def range_text(span: tuple[object, object]) -> str:
    """`3` when it is settled, else `2..3`, with `?` for an unknown end."""
    low, high = ("?" if end is None else to_text(end) for end in span)
    return low if low == high else f"{low}..{high}"


@attrs.frozen(repr=False)
class Prices:
    """The worst and the best equilibrium's welfare over the optimum; of tuples, the leading entries'.

    `exists` is False if there is no equilibrium, and None if time ran out before one was found.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[1, 1, 1, 1], volume=2)
    >>> sbcgame.prices(game, "nash")
    <Prices of nash: anarchy 1/2, stability 1>
    """

    concept: str
    optimum: Outcome | None
    worst: Outcome | None
    best: Outcome | None
    exists: bool | None

    @property
    def anarchy(self) -> Sympy | None:
        """None if undefined. Raises `OutOfTime` if a time limit left only `anarchy_range`."""
        return self._settled("anarchy", self.anarchy_range)

    @property
    def stability(self) -> Sympy | None:
        """None if undefined. Raises `OutOfTime` if a time limit left only `stability_range`."""
        return self._settled("stability", self.stability_range)

    @property
    def anarchy_range(self) -> Range:
        return self._ratios(self.worst)

    @property
    def stability_range(self) -> Range:
        return self._ratios(self.best)

    @property
    def undefined(self) -> bool:
        """Whether there surely is no equilibrium, or the optimum surely is not finite and above zero."""
        least, top = _leading(self.optimum) if self.optimum else (None, None)
        return self.exists is False or (top is not None and top <= 0) or infinite_sign(least) > 0

    @property
    def proven(self) -> bool:
        needed = [self.optimum] if self.exists is False else [self.optimum, self.worst, self.best]
        return all(outcome and outcome.proven for outcome in needed)

    def _ratios(self, outcome: Outcome | None) -> Range:
        if outcome is None or self.optimum is None:
            return None, None
        (low, high), (least, most) = _leading(outcome), _leading(self.optimum)
        if least is None or least <= 0 or infinite_sign(least):
            return None, None
        most = None if infinite_sign(most) else most

        def over(top: Value, bottom: Value | None) -> Value:
            return top if infinite_sign(top) else 0 if bottom is None else Fraction(1) * top / bottom

        low = None if low is None else over(low, most if low >= 0 else least)
        high = None if high is None else over(high, least if high >= 0 else most)
        if outcome.game.welfare_function.cost:  # no equilibrium beats the optimum
            low = 1 if low is None else max(1, low)
        else:
            high = 1 if high is None else min(1, high)
        return to_sympy(low), to_sympy(low if low == high else high)

    def _settled(self, price: str, span: Range) -> Sympy | None:
        if self.undefined:
            return None
        if span[0] is None or span[0] != span[1]:
            known = "is unknown" if span == (None, None) else f"is only known to be in {range_text(span)}"
            raise OutOfTime(f"out of time: the price of {price} {known}")
        return span[0]

    def row(self) -> list[str]:
        """The concept, the worst and best welfare and the two prices, as text."""
        absent = "none exists" if self.exists is False else "out of time"
        welfares = [range_text(outcome.range) if outcome else absent for outcome in (self.worst, self.best)]
        spans = (self.anarchy_range, self.stability_range)
        return [self.concept, *welfares, *("undefined" if self.undefined else range_text(s) for s in spans)]

    def __repr__(self) -> str:
        if self.exists is False:
            return f"<Prices of {self.concept}: no equilibrium exists>"
        return "<Prices of {0}: anarchy {3}, stability {4}>".format(*self.row())

    def _repr_html_(self) -> str:
        return html_table([self.row()], str(self.optimum or "optimum: out of time"), Analysis.HEADER)


def _leading(outcome: Outcome) -> tuple[Value | None, Value | None]:
    """The range of the welfare's first entry, in numbers that compare by value, as sympy's do not."""
    low, high = (None if end is None else from_sympy(leading(end)) for end in outcome.range)
    return low, high


@attrs.frozen(repr=False)
class Analysis:
    """The optimum and each concept's prices; index it by a concept, its name or an alias, in any case.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[1, 1, 1, 1], volume=2)
    >>> sbcgame.analyze(game, ["nash", "core"])["core"].anarchy
    1
    """

    HEADER = ("concept", "worst", "best", "PoA", "PoS")

    game: Game
    optimum: Outcome | None
    prices: tuple[Prices, ...]
    aliases: dict[str, str] = attrs.field(factory=dict, eq=False, kw_only=True)

    @property
    def proven(self) -> bool:
        return bool(self.optimum and self.optimum.proven) and all(row.proven for row in self.prices)

    def __getitem__(self, concept: Concept | str) -> Prices:
        name = name_of(concept) if isinstance(concept, Concept | str) else ""
        names = [name.strip(), self.aliases.get(name.strip().casefold(), "")]
        with suppress(InputError):
            names.append(current_registry().get("concept", name).name)
        rows = {row.concept.casefold(): row for row in self.prices} | {r.concept: r for r in self.prices}
        for key in (name, *map(str.casefold, names)):
            if key in rows:
                return rows[key]
        raise KeyError(concept)

    def __repr__(self) -> str:
        return "\n".join([f"<Analysis, {self.optimum}", *(f"  {row!r}" for row in self.prices)]) + ">"

    def _repr_html_(self) -> str:
        rows = [row.row() for row in self.prices]
        return html_table(rows, str(self.optimum or "optimum: out of time"), self.HEADER)


@attrs.frozen
class Step:
    """One improving move. `result` is `deviation.result`, after the concept's `repair` if it needed one.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[1, 1, 1, 1], volume=2)
    >>> step = sbcgame.dynamics(game, "nash", start="0,1|2|3")[0]
    >>> step.movers, step.result
    ((2,), Partition([[0, 1, 2], [3]]))
    """

    deviation: Deviation
    result: Partition

    @property
    def movers(self) -> Coalition:
        return self.deviation.movers


@attrs.frozen(repr=False)
class Run:
    """The steps of the dynamics; iterate over it. `end` says why they stopped.

    "stuck" is a partition that is not stable yet offers no move. After a cycle, `final` was met before.

    >>> import sbcgame
    >>> game = sbcgame.new_game("sbc", sizes=[1, 1, 1, 1], volume=2)
    >>> sbcgame.dynamics(game, "nash", start="0,1|2|3")
    <Run: the nash dynamics reached an equilibrium after 2 steps>
    """

    game: Game
    concept: str
    start: Partition
    steps: tuple[Step, ...]
    end: Literal["equilibrium", "cycle", "stuck", "step limit", "time limit"]

    def __iter__(self) -> Iterator[Step]:
        return iter(self.steps)

    def __len__(self) -> int:
        return len(self.steps)

    def __getitem__(self, position: int) -> Step:
        return self.steps[position]

    @property
    def partitions(self) -> tuple[Partition, ...]:
        """The start, then each step's result."""
        return (self.start, *(step.result for step in self.steps))

    @property
    def final(self) -> Partition:
        return self.steps[-1].result if self.steps else self.start

    @property
    def converged(self) -> bool:
        return self.end == "equilibrium"

    @property
    def cycle(self) -> tuple[Step, ...]:
        """The steps that lead from `final` back to itself; empty if there was no cycle."""
        return self.steps[self.partitions.index(self.final) :] if self.end == "cycle" else ()

    def __str__(self) -> str:
        ending = {
            "equilibrium": "reached an equilibrium",
            "cycle": f"closed a cycle of {counted(len(self.cycle), 'step')}",
            "stuck": "reached an unstable partition that offers no move",
        }.get(self.end, f"were stopped by the {self.end}")
        return f"the {self.concept} dynamics {ending} after {counted(len(self), 'step')}"

    def __repr__(self) -> str:
        return f"<Run: {self}>"

    def _repr_html_(self) -> str:
        from sbcgame.diagrams.partitions import picture_of_moves
        from sbcgame.diagrams.svg import svg

        rows = [
            (at + 1, step.deviation, shown(self.game, step.result)) for at, step in enumerate(self.steps[:50])
        ]
        table = html_table([(0, "start", shown(self.game, self.start)), *rows], str(self))
        picture = picture_of_moves(self.game, [step.deviation for step in self], self.final, len(self.cycle))
        return table + svg(picture) if picture else table
