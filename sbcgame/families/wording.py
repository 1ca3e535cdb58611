"""A domain in words, as a paper would put it."""

import inspect
import re
from collections.abc import Mapping, Sequence

import attrs

from sbcgame import exact
from sbcgame.families.game_class import GameClass, companion
from sbcgame.families.overridden import idle_bounds, implied_bounds, replaced_parameters
from sbcgame.games.constraints import Constraints, constraints_for
from sbcgame.games.game import Game
from sbcgame.parameters import Parameters, converted
from sbcgame.parts import GameFilter, PayoffRule, WelfareFunction
from sbcgame.text import counted, listed


def explanation(model: type[Game], bound: str) -> str | None:
    """What a line "name: text" in the docstring of the model's `family`, `strategy` or `unknowns` says."""
    methods = (vars(base).get(name) for base in model.__mro__ for name in ("family", "strategy", "unknowns"))
    lines = (
        re.search(rf"^{bound}: (.+)", inspect.getdoc(method) or "", re.MULTILINE)
        for method in methods
        if method
    )
    return next((line[1].rstrip(".") for line in lines if line), None)


def player_range(fewest: int, most: int | None) -> str:
    """Words to follow "games", such as " of up to 4 players". `most` is None to leave the end open."""
    if most is None:
        return f" of {fewest} or more players" if fewest > 1 else ""
    players = counted(most, "player")
    if fewest == most:
        return f" of {players}"
    if fewest == 1:
        return f" of up to {players}"
    return f" of {fewest} to {players}"


def player_list(counts: Sequence[int]) -> str:
    """Words to follow "games", such as " of 3, 5 or 8 players"."""
    if len(counts) > 2 and list(counts) == list(range(counts[0], counts[0] + len(counts))):
        return player_range(counts[0], counts[-1])
    last = counted(counts[-1], "player")
    if len(counts) == 1:
        return f" of {last}"
    return f" of {listed(counts[:-1], most=100)} or {last}"


def _as_a_clause(sentence: str) -> str:
    """The sentence without its full stop, and with a small first letter unless it starts with an acronym."""
    sentence = sentence.strip().rstrip(".")
    if sentence[1:2].islower() or " " in sentence[:2]:
        return sentence[:1].lower() + sentence[1:]
    return sentence


def _condition(condition: GameFilter) -> str:
    """A game filter as a clause to follow "such that", from its name and its docstring."""
    said = _as_a_clause(condition.summary) if inspect.isfunction(condition.function) else ""
    if not said:
        return f"{condition.name} holds"
    return said if condition.name in said.split() else f"{condition.name} holds ({said})"


def _constraints(model: type[Game], fixed: Parameters) -> list[str]:
    """A clause for each constraint among the fixed parameters."""
    given = Constraints(**{name: fixed[name] for name in constraints_for(model) if name in fixed})
    least = given.min_members
    most = given.max_members
    noun = model.coalition_noun
    clauses = []
    if most is None:
        if least > 1:
            clauses.append(f"{noun}s of at least {counted(least, 'member')}")
    elif least == most:
        clauses.append(f"{noun}s of {counted(most, 'member')}")
    elif least > 1:
        clauses.append(f"{noun}s of {least} to {counted(most, 'member')}")
    else:
        clauses.append(f"{noun}s of at most {counted(most, 'member')}")
    if given.max_coalitions is not None:
        clauses.append(f"at most {counted(given.max_coalitions, noun)}")
    if given.remainder == "free":
        clauses.append(f"a move may leave a forbidden {noun} behind")
    return clauses


@attrs.frozen
class Wording:
    """Puts in words the games that the model's `method` makes of these `bounds`, which may be switches too.

    The `fixed` parameters prevail over the bounds.
    """

    model: type[Game]
    method: str
    bounds: Mapping[str, int]
    game_class: GameClass
    fixed: Parameters = attrs.field(factory=dict)

    @property
    def _among(self) -> str:
        numbers = self.game_class.numbers
        return "{" + ", ".join(map(exact.to_text, numbers.among)) + "}" if numbers else ""

    def _own_words(self) -> tuple[str, str] | None:
        """What the model's `in_words` says, if it has that: words before its name, and its ranges."""
        in_words = companion(self.model, "in_words", self.method)
        return in_words(self.method, self._among, **self.bounds) if in_words else None

    def _ranges(self) -> str:
        """The parameters' ranges, from the first line of the method's docstring, narrowed by `among`."""
        method = getattr(self.model, self.method, None)
        # `inspect.getdoc` would quote the ranges of a base class.
        docstring = method.__doc__ if method else None
        written = (docstring or "").strip().partition("\n")[0]
        ranges = ""
        if self.method == "unknowns":
            ranges = _as_a_clause(written) or "any parameters in the ranges of its unknowns"
        elif written.startswith(("Whole ", "Any ")):  # other docstrings need not list anything
            ranges = _as_a_clause(written)
        if self.game_class.numbers:
            for name in self.game_class.numbers.parameters:
                # "any real values" becomes "values in {0, 1}".
                narrowed = f"{name} in {self._among}"
                ranges, found = re.subn(
                    rf"(any )?(real |(positive ))?\b{name}\b", rf"\3{narrowed}", ranges, count=1
                )
                if not found:
                    ranges = f"{ranges} and {narrowed}" if ranges else narrowed
        return ranges.replace("`", "")

    def _bounds_in_force(self) -> dict[str, int]:
        """The bounds as the fixed parameters leave them: some get other values, and some no longer matter."""
        implied = implied_bounds(self.model, self.bounds, self.fixed)
        bounds = {**self.bounds, **implied}
        if self.method in ("family", "strategy"):
            for name in idle_bounds(self.model, bounds.keys() - implied.keys(), self.fixed):
                del bounds[name]
        return bounds

    def _bounds(self, bounds: Mapping[str, int]) -> str:
        """The bounds as clauses, each worded after its line in the model's docstring.

        A line such as "symmetric: 1 makes all feelings mutual" states an effect, which is quoted where it
        applies: after "but" if the user has chosen it. The other bounds follow "where".
        """
        method = getattr(self.model, self.method, None)
        usual = {n: p.default for n, p in inspect.signature(method).parameters.items()} if method else {}
        text = ""
        values = []
        for name, given in bounds.items():
            meaning = explanation(self.model, name) or ""
            effect = re.fullmatch(r"(\d+)( or more)? (.+)", meaning)
            if effect:
                threshold, or_more, consequence = effect.groups()
                applies = given == int(threshold) or (or_more and given > int(threshold))
                if applies and given == usual[name]:
                    values.append(f"{name}={given} {consequence}")
                elif applies:
                    text += f", but {name}={given} {consequence}"
                elif given != usual[name]:
                    values.append(f"{name}={given}")
            elif meaning.startswith("the "):
                values.append(f"{meaning} is {given}")
            elif meaning:
                values.append(f"{name}={given} ({meaning})")
            else:
                values.append(f"{name}={given}")
        if len(values) > 1:
            text += f", where {', '.join(values[:-1])} and {values[-1]}"
        elif values:
            text += f", where {values[0]}"
        return text

    def games(self, players: str = "") -> str:
        """Such as "symmetric additive games of 4 players with values in {0, 1}, such that ..."."""
        own_words = self._own_words()
        kind, ranges = own_words or ("", self._ranges())
        bounds = {} if own_words else self._bounds_in_force()
        replaced = []
        for name in replaced_parameters(self.model, self.method, self.bounds, self.fixed):
            is_list = isinstance(converted(attrs.fields_dict(self.model)[name], self.fixed[name]), tuple)
            if f"max_{name}" in bounds and f"the {name}" in ranges and not is_list:
                # The sizes were listed for volumes up to the bound, so they end there and not at this volume.
                ranges = ranges.replace(f"the {name}", str(bounds.pop(f"max_{name}")))
            else:
                replaced.append(name)
        text = f"{kind} {self.model.model} games{players}".lstrip()
        if ranges:
            text += f" with {ranges}"
        text += self._bounds(bounds)
        if replaced:
            text += f", but with the given {listed(replaced)} in place of their own"
        if self.game_class.conditions:
            text += ", such that " + " and ".join(map(_condition, self.game_class.conditions))
        return text


def settings(model: type[Game], fixed: Parameters, payoff: PayoffRule, welfare: WelfareFunction) -> str:
    """In words, what all the games share: fixed parameters, constraints, payoff rule and welfare function."""
    own = [f"{name}={given}" for name, given in fixed.items() if name not in constraints_for(model)]
    return ", ".join([*own, *_constraints(model, fixed), f"{payoff.name} payoff", f"{welfare.name} welfare"])
