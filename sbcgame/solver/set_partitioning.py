"""The integer program that splits a stock of things exactly into listed parts."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from sbcgame.clock import ticking
from sbcgame.solver.program import IntegerProgram


class SetPartitioning(IntegerProgram):
    """The variable p says how often the part at position p is taken. Add an objective, or more constraints.

    parts: each is a list of kinds, in which a kind stands as often as the part needs it.
    stock: the number of things of each kind, all of which must be used.
    most_parts: how many parts may be taken in all; None for any number.
    settings: as for `IntegerProgram`.

    >>> program = SetPartitioning([(5, 3), (3, 3), (3,)], {5: 1, 3: 3}, most_parts=2)
    >>> program.taken(program.solve())
    [0, 1]
    """

    def __init__(
        self,
        parts: Iterable[Iterable[int]],
        stock: Mapping[int, int],
        most_parts: int | None = None,
        **settings: int | str,
    ) -> None:
        # The linear relaxation of such a program is nearly tight, so the solver should use all of it.
        super().__init__(**{"linearization_level": 2, **settings})
        self._counts: list[int] = []
        # For each kind, how many things of it each part's variable uses up.
        uses: dict[int, dict[int, int]] = {kind: {} for kind in stock}
        for part in ticking(parts):
            needs = Counter(part)
            times = self.variable(min(stock[kind] // need for kind, need in needs.items()))
            self._counts.append(times)
            for kind, need in needs.items():
                uses[kind][times] = need
        for kind, count in stock.items():
            self.constrain(uses[kind], at_least=count, at_most=count)
        if most_parts is not None:
            self.constrain(dict.fromkeys(self._counts, 1), at_most=most_parts)

    def taken(self, values: Sequence[int]) -> list[int]:
        """The positions of the parts in a solution, each as often as it is taken."""
        return [position for position in self._counts for _ in range(values[position])]
