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
    """What follows "games"; `most` is None where the result says how far it got."""
    if most is None:
        return f" of {fewest} or more players" * (fewest > 1)
    span = "" if fewest == most else "up to " if fewest == 1 else f"{fewest} to "
    return f" of {span}{counted(most, 'player')}"


def player_list(counts: Sequence[int]) -> str:
    if len(counts) > 2 and list(counts) == list(range(counts[0], counts[0] + len(counts))):
        return player_range(counts[0], counts[-1])
    return f" of {listed(counts[:-1], most=100)}{' or ' * (len(counts) > 1)}{counted(counts[-1], 'player')}"


def _as_a_clause(sentence: str) -> str:
    sentence = sentence.strip().rstrip(".")
    return sentence[:1].lower() + sentence[1:] if sentence[1:2].islower() or " " in sentence[:2] else sentence


def _condition(condition: GameFilter) -> str:
    said = _as_a_clause(condition.summary) if inspect.isfunction(condition.function) else ""
    if not said:
        return f"{condition.name} holds"
    return said if condition.name in said.split() else f"{condition.name} holds ({said})"


def _constraints(model: type[Game], fixed: Parameters) -> list[str]:
    given = Constraints(**{name: fixed[name] for name in constraints_for(model) if name in fixed})
    least, most, noun = given.min_members, given.max_members, model.coalition_noun
    span = (
        "at least " if most is None else "" if least == most else f"{least} to " if least > 1 else "at most "
    )
    return [
        *[f"{noun}s of {span}{counted(most or least, 'member')}"] * (least > 1 or most is not None),
        *[f"at most {counted(given.max_coalitions or 0, noun)}"] * (given.max_coalitions is not None),
        *[f"a move may leave a forbidden {noun} behind"] * (given.remainder == "free"),
    ]


@attrs.frozen
class Wording:
    """Of the games that the model's `method` makes of these `bounds`, which may be switches too.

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
        in_words = companion(self.model, "in_words", self.method)
        return in_words(self.method, self._among, **self.bounds) if in_words else None

    def _ranges(self) -> str:
        """From the method's docstring. Not by `inspect.getdoc`, which would quote the ranges of a base."""
        method = getattr(self.model, self.method, None)
        written = ((method and method.__doc__) or "").strip().partition("\n")[0]
        if self.method == "unknowns":
            ranges = _as_a_clause(written) or "any parameters in the ranges of its unknowns"
        else:  # other docstrings need not list anything
            ranges = _as_a_clause(written) if written.startswith(("Whole ", "Any ")) else ""
        for name in self.game_class.numbers.parameters if self.game_class.numbers else ():
            narrowed = f"{name} in {self._among}"
            ranges, found = re.subn(
                rf"(any )?(real |(positive ))?\b{name}\b", rf"\3{narrowed}", ranges, count=1
            )
            ranges = ranges if found else " and ".join(filter(None, [ranges, narrowed]))
        return ranges.replace("`", "")

    def _bounds_in_force(self) -> dict[str, int]:
        implied = implied_bounds(self.model, self.bounds, self.fixed)
        bounds = {**self.bounds, **implied}
        if self.method in ("family", "strategy"):
            for name in idle_bounds(self.model, bounds.keys() - implied.keys(), self.fixed):
                del bounds[name]
        return bounds

    def _bounds(self, bounds: Mapping[str, int]) -> str:
        method = getattr(self.model, self.method, None)
        usual = {n: p.default for n, p in inspect.signature(method).parameters.items()} if method else {}
        exceptions, values = [], []
        for name, given in bounds.items():
            meaning = explanation(self.model, name) or ""
            if effect := re.fullmatch(r"(\d+)( or more)? (.+)", meaning):
                if given == int(effect[1]) or (effect[2] and given > int(effect[1])):
                    exceptions += [f", but {name}={given} {effect[3]}"] * (given != usual[name])
                    values += [f"{name}={given} {effect[3]}"] * (given == usual[name])
                elif given != usual[name]:
                    values.append(f"{name}={given}")
            elif meaning.startswith("the "):
                values.append(f"{meaning} is {given}")
            else:
                values.append(f"{name}={given}" + f" ({meaning})" * bool(meaning))
        together = " and ".join(filter(None, [", ".join(values[:-1]), *values[-1:]]))
        return "".join(exceptions) + f", where {together}" * bool(values)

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
    """What all the games share."""
    own = [f"{name}={given}" for name, given in fixed.items() if name not in constraints_for(model)]
    return ", ".join([*own, *_constraints(model, fixed), f"{payoff.name} payoff", f"{welfare.name} welfare"])
