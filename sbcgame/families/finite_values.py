"""The games whose numbers come from a set: the very ones that a proof about that set covers."""

from collections.abc import Collection, Iterator, Sequence
from itertools import chain
from typing import Any

import attrs

from sbcgame.combinatorics import multisets, product
from sbcgame.exact import Number
from sbcgame.extension.bundled import bundled_name
from sbcgame.families.game_class import Numbers, companion
from sbcgame.families.template import Template, leaves
from sbcgame.games.allowed import definer
from sbcgame.games.definition import Definition
from sbcgame.parameters import Parameters, Strategy, converted

_FEW_PLAYERS = 3  # enough to show the form of the model's unknowns
_MOST_SAMPLED = 200  # players in a sampled game; each of its numbers is a draw, and hypothesis limits those


@attrs.frozen
class FiniteValues:
    """Lists or samples games by filling the blanks of the model's `unknowns` with the numbers of `among`.

    `fixed` are the parameters that are the same in all games.
    """

    numbers: Numbers
    fixed: Parameters

    def replaces(self, method: str, bounds: Collection[str]) -> bool:
        """Whether it can stand for the model's `family` or `strategy`, for which the user has set `bounds`.

        It cannot where that narrows the model's games, or where a number such as the volume is left open.
        """
        model = self.numbers.model
        switches = self.numbers.switches
        if switches is None or not {*bounds} <= {"max_players", *dict(switches)}:
            return False
        source = definer(model, method)
        declared = definer(model, "unknowns")
        if not bundled_name(source) and not issubclass(declared, source):
            return False
        template = self.numbers.template(_FEW_PLAYERS)
        return not template.has_ranks and all(self._choices(template))

    def _choices(self, template: Template) -> list[Sequence[Number]]:
        """The values that each blank can take. The list is empty for one that has infinitely many."""
        found: list[Sequence[Number]] = [blank.choices for blank in template.blanks]
        fields = attrs.fields_dict(template.model)
        names = self.fixed.keys() & template.first_form.keys()
        given = {name: converted(fields[name], self.fixed[name]) for name in names}
        settled = dict(leaves(given))
        places = list(template.places())
        for path, blank in places:
            if blank.position is not None and path[0] in self.numbers.parameters:
                found[blank.position] = self.numbers.among
        for path, blank in places:
            if blank.position is not None and path[0] in given:
                found[blank.position] = [settled[path]] if isinstance(settled.get(path), Number) else []
        return found

    @property
    def _lists_itself(self) -> bool:
        """Whether the model has a `family_among` that can be used, as none of its unknowns is fixed."""
        return (
            companion(self.numbers.model, "family_among", "unknowns") is not None
            and not self.fixed.keys() & self.numbers.template(_FEW_PLAYERS).first_form.keys()
        )

    @property
    def method(self) -> str:
        """The model's method from which the games come."""
        return "family_among" if self._lists_itself else "unknowns"

    @property
    def lists_every_order(self) -> bool:
        return not self._lists_itself and self._rows(self.numbers.template(_FEW_PLAYERS)) is None

    def _rows(self, template: Template) -> list[list[int]] | None:
        """The positions of each player's own blanks, if exchanging those just renames the players; else None.

        A user's model may give some player a role of its own, so it gets None, and its games come in every
        order.
        """
        model = template.model
        if not bundled_name(model) or definer(model, "renamed") is not Definition or len(template.forms) != 1:
            return None
        rows: list[list[int]] = [[] for _ in range(template.players)]
        for (name, *keys), blank in template.places():
            if attrs.fields_dict(model)[str(name)].metadata["per_player"]:
                if blank.position is None or name in self.fixed or not isinstance(keys[0], int):
                    return None
                rows[keys[0]].append(blank.position)
        return rows

    def _values(self, template: Template) -> Iterator[Sequence[Number]]:
        """Each way to fill the blanks. Where the players are interchangeable, they come in one order only."""
        choices = self._choices(template)
        rows = self._rows(template)
        if rows is None:
            yield from product(*choices)
            return
        own = list(chain.from_iterable(rows))
        shared = sorted(set(range(len(choices))) - set(own))
        for common in product(*(choices[at] for at in shared)):
            for rising in multisets(product(*(choices[at] for at in rows[0])), template.players):
                values = dict(zip([*shared, *own], chain(common, *rising[::-1]), strict=True))
                yield [values[at] for at in range(len(choices))]

    def members(self, counts: range) -> Iterator[Parameters]:
        """The parameters of every game with one of these numbers of players."""
        model: Any = self.numbers.model
        for players in counts:
            if self._lists_itself:
                yield from model.family_among(
                    players, self.numbers.among, **dict(self.numbers.switches or ())
                )
            else:
                template = self.numbers.template(players)
                yield from chain.from_iterable(map(template.filled, self._values(template)))

    def strategy(self, counts: range) -> Strategy:
        """A hypothesis strategy for the same games, which shrinks towards numbers near zero."""
        from hypothesis import strategies as st

        def with_count(players: int) -> Strategy:
            template = self.numbers.template(players)
            choices = [
                st.sampled_from(sorted(each, key=lambda n: max(n, -n))) for each in self._choices(template)
            ]
            return st.tuples(*choices).map(template.filled).filter(bool).flatmap(st.sampled_from)

        counts = range(counts.start, min(counts.stop, _MOST_SAMPLED + 1))
        return st.sampled_from(counts).flatmap(with_count) if counts else st.nothing()
