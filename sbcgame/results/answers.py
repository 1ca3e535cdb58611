"""Answers, each with its evidence."""

from collections.abc import Iterator, Sequence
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
from sbcgame.results.readable import Readable, ReadableAnswer, Table
from sbcgame.text import counted, listed, printable

Range = tuple[Sympy | None, Sympy | None]

# The picture of a larger game, or the table of a longer run, would make a notebook heavy.
_MOST_PLAYERS_DRAWN = 500
_MOST_STEPS_IN_A_TABLE = 50
_MOST_STEPS_IN_A_LINE = 12
_ABOUT_RANGES = "Caveat: not all is proven. The true value lies in a range a..b, and ? is an unknown end."


def shown(game: Game, partition: Partition, most: int = 12) -> str:
    """A partition in the players' names, cut short if it is long."""
    return listed(partition.coalitions, game.describe, most).replace("}, {", "} {")


def coverage_of(game: Game) -> str:
    """The line that says which game, payoff rule and welfare an answer is about."""
    rules = f"{game.payoff_rule.name} payoff, {game.welfare_function.name} welfare"
    return f"Covers: one {game.model} game of {counted(game.player_count, 'player')}; {rules}."


def svg_of(game: Game, captioned: Sequence[tuple[str, Partition]]) -> str:
    """The partitions side by side, each under its caption. It is empty for a very large game."""
    from sbcgame.diagrams.partitions import picture_of
    from sbcgame.diagrams.players import Scene
    from sbcgame.diagrams.svg import svg

    if game.player_count > _MOST_PLAYERS_DRAWN:
        return ""
    return svg(picture_of(game, [Scene(partition.coalitions, caption) for caption, partition in captioned]))


def welfare_if_any(game: Game, partition: Partition, shortcuts: bool = True) -> Value | None:
    """For answers that only mention the welfare: None where the payoffs have no sum."""
    with suppress(UndefinedSum):
        return game.welfare_value(partition, shortcuts=shortcuts)
    return None


@attrs.frozen(repr=False)
class Verdict(ReadableAnswer):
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
        opposite = "not stable" if self.stable else "stable"
        if self.game._sbcgame_constraints.remainder == "free":
            return f'remainder="free" decides this: by default it is {opposite}'
        void = f"a move that leaves a forbidden {self.game.coalition_noun} behind is void"
        return f'{void}; with remainder="free" it is {opposite}'

    def _clauses(self) -> list[str]:
        """The answer, then the reason and the note, if any."""
        if self.reason is None:
            clauses = [f"stable under {self.concept}"]
        else:
            clauses = [f"not stable under {self.concept}:", self.reason]
        if self.remainder_decided:
            clauses.append(f"({self.note})")
        return clauses

    def _sentence(self) -> str:
        return " ".join(self._clauses())

    def __str__(self) -> str:
        return "\n  ".join(map(printable, self._clauses()))

    def __repr__(self) -> str:
        return f"<Verdict: {self}>"

    def _readable(self) -> Readable:
        details = [f"partition: {shown(self.game, self.partition)}"]
        if self.reason is not None:
            details.append(f"reason: {self.reason}")
        if self.deviation:
            details.append(f"afterwards: {shown(self.game, self.deviation.result)}")
        scope = [coverage_of(self.game)]
        if self.remainder_decided:
            scope.append(f"Caveat: {self.note}.")
        return Readable(self._clauses()[0].removesuffix(":"), details=details, scope=scope)

    def _picture(self) -> str:
        from sbcgame.diagrams.partitions import picture_of_move
        from sbcgame.diagrams.svg import svg

        if self.deviation and self.game.player_count <= _MOST_PLAYERS_DRAWN:
            return svg(picture_of_move(self.deviation))
        return svg_of(self.game, [("", self.partition)])


@attrs.frozen(repr=False)
class Outcome(ReadableAnswer):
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
        """Whether the search was for ever greater values, so that `bound` is an upper one."""
        return (self.goal == "worst") == self.game.welfare_function.cost

    @property
    def range(self) -> Range:
        """The least and the greatest that the true value can be."""
        return (self.welfare, self.bound) if self._rising else (self.bound, self.welfare)

    def _sentence(self) -> str:
        if self.proven:
            status = "proven"
        elif self.bound is None:
            status = "unproven; no bound"
        elif self._rising:
            status = f"unproven; at most {to_text(self.bound)}"
        else:
            status = f"unproven; at least {to_text(self.bound)}"
        title = self.goal if self.concept is None else f"{self.goal} {self.concept}"
        return f"{title}: {to_text(self.welfare)} ({status})"

    def __repr__(self) -> str:
        return f"<Outcome {self}>"

    def _readable(self) -> Readable:
        partition = f"partition: {shown(self.game, self.partition)}"
        return Readable(self._sentence(), details=[partition], scope=[coverage_of(self.game)])

    def _picture(self) -> str:
        return svg_of(self.game, [("", self.partition)])


def with_its_partition(outcome: Outcome) -> str:
    return f"{outcome}  {shown(outcome.game, outcome.partition)}"


def svg_of_outcomes(game: Game, outcomes: Sequence[Outcome]) -> str:
    """Their partitions side by side, each once. Only a proven one is called worst, best or optimum."""
    captions: dict[Partition, list[str]] = {}
    for outcome in outcomes:
        if outcome.goal == "optimum":
            name = "the optimum" if outcome.proven else "a good partition"
        else:
            name = f"the {outcome.goal} equilibrium" if outcome.proven else "an equilibrium"
        captions.setdefault(outcome.partition, []).append(f"{name}: {to_text(outcome.welfare)}")
    return svg_of(game, [("\n".join(lines), partition) for partition, lines in captions.items()])


def range_text(span: tuple[object, object]) -> str:
    """`3` when it is settled, else `2..3`, with `?` for an unknown end."""
    low, high = ("?" if end is None else to_text(end) for end in span)
    return low if low == high else f"{low}..{high}"


@attrs.frozen(repr=False)
class Prices(ReadableAnswer):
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
        """The range of the outcome's welfare over the optimum, from the ranges of the two."""
        if outcome is None or self.optimum is None:
            return None, None
        low, high = _leading(outcome)
        least_optimum, most_optimum = _leading(self.optimum)
        if least_optimum is None or least_optimum <= 0 or infinite_sign(least_optimum):
            return None, None
        if infinite_sign(most_optimum):
            most_optimum = None
        # A larger optimum takes a ratio towards zero: down from above, and up from below.
        if low is not None:
            low = _ratio(low, most_optimum if low >= 0 else least_optimum)
        if high is not None:
            high = _ratio(high, least_optimum if high >= 0 else most_optimum)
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
        if self.undefined:
            return [self.concept, *welfares, "undefined", "undefined"]
        return [self.concept, *welfares, range_text(self.anarchy_range), range_text(self.stability_range)]

    def __repr__(self) -> str:
        if self.exists is False:
            return f"<Prices of {self.concept}: no equilibrium exists>"
        *_, anarchy, stability = self.row()
        return f"<Prices of {self.concept}: anarchy {anarchy}, stability {stability}>"

    def _outcomes(self) -> list[Outcome]:
        return [outcome for outcome in (self.worst, self.best, self.optimum) if outcome is not None]

    def _answer(self) -> str:
        if self.exists is False:
            return "no equilibrium exists, so the prices are undefined"
        if self.undefined:
            return "the prices are undefined, as the optimum is not finite and above zero"
        if self.exists is None:
            return "out of time before an equilibrium was found"
        *_, anarchy, stability = self.row()
        return f"the price of anarchy is {anarchy}, and the price of stability is {stability}"

    def _readable(self) -> Readable:
        outcomes = self._outcomes()
        details = list(map(with_its_partition, outcomes))
        if self.optimum is None:
            details.append("optimum: out of time")
        scope = [coverage_of(outcomes[0].game)] if outcomes else []
        if not self.proven:
            scope.append(_ABOUT_RANGES)
        return Readable(f"{self.concept}: {self._answer()}.", details=details, scope=scope)

    def _picture(self) -> str:
        outcomes = self._outcomes()
        return svg_of_outcomes(outcomes[0].game, outcomes) if outcomes else ""


def _ratio(welfare: Value, optimum: Value | None) -> Value:
    """An `optimum` of None has no upper bound."""
    if infinite_sign(welfare):
        return welfare
    if optimum is None:
        return 0
    return Fraction(1) * welfare / optimum


def _leading(outcome: Outcome) -> tuple[Value | None, Value | None]:
    """The range of the welfare's first entry, in numbers that compare by value, as sympy's do not."""
    low, high = (None if end is None else from_sympy(leading(end)) for end in outcome.range)
    return low, high


@attrs.frozen(repr=False)
class Analysis(ReadableAnswer):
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
        rows = {row.concept.casefold(): row for row in self.prices}
        rows |= {row.concept: row for row in self.prices}  # two names may differ only in case
        for key in (name, *map(str.casefold, names)):
            if key in rows:
                return rows[key]
        raise KeyError(concept)

    def __repr__(self) -> str:
        return "\n".join([f"<Analysis, {self.optimum}", *(f"  {row!r}" for row in self.prices)]) + ">"

    def _readable(self) -> Readable:
        answer = "optimum: out of time"
        details = []
        if self.optimum is not None:
            answer = self.optimum._sentence()
            details.append(f"partition: {shown(self.game, self.optimum.partition)}")
        scope = [coverage_of(self.game)]
        if any(row.undefined and row.exists for row in self.prices):
            scope.append("Caveat: the prices are undefined, as the optimum is not finite and above zero.")
        if not self.proven:
            scope.append(_ABOUT_RANGES)
        table = Table(self.HEADER, [row.row() for row in self.prices])
        return Readable(answer, details=details, table=table, scope=scope)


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
class Run(ReadableAnswer):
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

    def _sentence(self) -> str:
        ending = {
            "equilibrium": "reached an equilibrium",
            "cycle": f"closed a cycle of {counted(len(self.cycle), 'step')}",
            "stuck": "reached an unstable partition that offers no move",
        }.get(self.end, f"were stopped by the {self.end}")
        return f"the {self.concept} dynamics {ending} after {counted(len(self), 'step')}"

    def __repr__(self) -> str:
        return f"<Run: {self}>"

    def _readable(self) -> Readable:
        rows = [["0", shown(self.game, self.start), "(the start)"]]
        for number, step in enumerate(self.steps[:_MOST_STEPS_IN_A_TABLE], 1):
            rows.append([str(number), shown(self.game, step.result), str(step.deviation)])
        if len(self) > _MOST_STEPS_IN_A_TABLE:
            left_out = counted(len(self) - _MOST_STEPS_IN_A_TABLE, "more step")
            rows.append(["...", shown(self.game, self.final), f"(after {left_out})"])
        table = Table(["step", "partition", "move"], rows)
        return Readable(self._sentence(), table=table, scope=[coverage_of(self.game)])

    def _picture(self) -> str:
        from sbcgame.diagrams.partitions import picture_of_moves
        from sbcgame.diagrams.svg import svg

        if self.game.player_count > _MOST_PLAYERS_DRAWN:
            return ""
        picture = picture_of_moves(self.game, [step.deviation for step in self], self.final, len(self.cycle))
        return svg(picture) if picture else ""


def path_in_words(run: Run) -> str:
    """The partitions of a cycle, or else of the whole path, on one line."""
    if run.cycle:
        shape = "cycle"
        partitions = [run.final, *(step.result for step in run.cycle)]
    else:
        shape = "path"
        partitions = list(run.partitions)
    first = [shown(run.game, partition) for partition in partitions[: _MOST_STEPS_IN_A_LINE + 1]]
    if len(partitions) > len(first):
        first.append(f"... {len(partitions) - len(first):,} more")
    return f"{shape}: {' -> '.join(first)}"
