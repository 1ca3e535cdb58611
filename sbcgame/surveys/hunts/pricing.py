"""One price of one game, as far as it can be had in a given time."""

from contextlib import suppress
from fractions import Fraction

from sbcgame import clock
from sbcgame.errors import NoEquilibrium, OutOfTime
from sbcgame.exact import Value, from_sympy
from sbcgame.games.game import Game
from sbcgame.parts import Concept
from sbcgame.planner.extremes import best, optimum, worst
from sbcgame.results.answers import Prices

_SHARE_OF_THE_OPTIMUM = 0.4  # it is mostly the easier search, and what it leaves goes to the other
_GREATEST_ENERGY = 1000  # so that no price overflows a float


def one_price(goal: str, concept: Concept, game: Game, shortcuts: bool, seconds: float | None) -> Prices:
    """The optimum, and the worst equilibrium for "anarchy" or the best for "stability".

    What the time leaves open is unproven or None. Unlike `prices`, it spends nothing on the other price.
    """
    top = extreme = exists = None
    search = worst if goal == "anarchy" else best
    with clock.limit(seconds):
        with suppress(OutOfTime), clock.limit(clock.remaining() * _SHARE_OF_THE_OPTIMUM):
            top = optimum(game, shortcuts=shortcuts)
        try:
            extreme = search(game, concept, shortcuts=shortcuts)
            exists = True
        except NoEquilibrium:
            exists = False
        except OutOfTime:
            pass
        if exists and not (top and top.proven):
            # The search for the optimum goes on where it stopped, and learns from the equilibrium.
            with suppress(OutOfTime):
                top = optimum(game, shortcuts=shortcuts)
    if goal == "anarchy":
        return Prices(concept.name, top, extreme, None, exists)
    return Prices(concept.name, top, None, extreme, exists)


def score_of(game: Game, price: Value | None) -> Value | None:
    """The `price` as a hunt's score, in which lower is worse: itself for a gain, negated for a cost."""
    if price is None:
        return None
    value: Value = from_sympy(price)
    return -value if game.welfare_function.cost else value


def energy_of(score: Value) -> float:
    """A score as the float that steers the annealing. It is cut to a safe range, and 0 if irrational."""
    bounded = max(-_GREATEST_ENERGY, min(score, _GREATEST_ENERGY))
    return float(bounded) if isinstance(bounded, int | Fraction) else 0
