"""The result of `growth`."""

import attrs

from sbcgame.diagrams.svg import svg
from sbcgame.errors import InputError
from sbcgame.exact import whole
from sbcgame.games.game import Game
from sbcgame.results.growth import exports
from sbcgame.results.growth.contents import Contents
from sbcgame.results.growth.notation import Notation
from sbcgame.results.growth.picture import picture_of_growth
from sbcgame.results.readable import Readable, Table
from sbcgame.text import printable


@attrs.frozen(slots=False, repr=False)
class Growth(Contents):
    """The `members` of a family, each with its value, and a conjecture about all of them.

    `formula` and `limit` are the conjecture, as sympy expressions. The result is false if nothing fits.

    >>> import sbcgame
    >>> def family(k):
    ...     return sbcgame.new_game("sbc", sizes=[1] * 2 * k, volume=2)
    >>> found = sbcgame.growth("anarchy", "ne", family, range(1, 6))
    >>> found.formula, found.limit, found.members[-1]
    (1/k, 0, <Member 5: 1/5>)
    """

    def __bool__(self) -> bool:
        return self.fit is not None

    def family(self, k: int) -> Game:
        """Member `k`. After `load`, it is made from the formulas that describe the saved members.

        Then it raises `InputError` for a `k` at which these were not checked against the given function.
        """
        k = whole(k)
        if k in self.known_games:
            return self.known_games[k]
        if self.function and self._function_is_unchanged():
            return self.function(k)
        if self.pattern is None or not self._vouches_for(k):
            raise InputError(f"member {k} was not saved, and cannot be made from those that were")
        return self.pattern.game(k)

    def _function_is_unchanged(self) -> bool:
        """A function that reads a variable, as one made in a loop does, may give other games by now."""
        assert self.function is not None
        if not self.known_games:
            return True
        for k in {min(self.known_games), max(self.known_games)}:
            today = self.function(k)
            known = self.known_games[k]
            if today.parameters != known.parameters or repr(today) != repr(known):  # that names the rule too
                return False
        return True

    def _vouches_for(self, k: int) -> bool:
        return self.described.covers(k) and (self.vouched_for is None or k in self.vouched_for)

    def _readable(self) -> Readable:
        notation = Notation()
        family = [self.family_sentence(notation)]
        return Readable(self.headline(notation), "", family, Table(*self.table()), self.coverage())

    def lines(self) -> list[str]:
        """What a terminal shows."""
        return self._readable().lines()

    def to_python(self) -> str:
        """A module with the functions `family(k)` and, if a formula fits, `conjectured_value(k)`.

        Raises `InputError` if a parameter cannot be written as Python, as a function cannot.
        """
        return exports.to_python(self)

    def to_latex(self) -> str:
        """The family, the conjecture and the table, for the body of a paper. It needs no package."""
        return exports.to_latex(self)

    def __repr__(self) -> str:
        return "\n".join(map(printable, self.lines()))

    def _repr_html_(self) -> str:
        picture = picture_of_growth(self)
        picture.title = ""  # the answer stands right above it
        return self._readable().html(svg(picture))
