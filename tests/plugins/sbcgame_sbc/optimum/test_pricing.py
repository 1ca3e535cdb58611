import pytest
from hypothesis import given
from hypothesis import strategies as st

from covering_oracle import covers, games
from sbcgame_sbc.optimum import pricing
from sbcgame_sbc.optimum.pricing import BIN_PRICE, CheapestCovers


@pytest.mark.parametrize(
    "limits", [{}, {"FIRST_GRID": 4}, {"CELLS_KEPT": 50, "FIRST_GRID": 16, "PATIENCE": 1}]
)
@given(game=games(8), rng=st.randoms(use_true_random=True))
def test_no_floor_is_above_a_true_price_however_thin_the_table(limits, game, rng):
    stock, volume = game
    prices = {size: min(BIN_PRICE, size * BIN_PRICE // volume * rng.randint(0, 12) // 8) for size in stock}
    costs = {pattern: sum(prices[size] for size in pattern) for pattern in covers(stock, volume)}
    with pytest.MonkeyPatch.context() as patch:
        for name, value in limits.items():
            patch.setattr(pricing, name, value)
        pricer = CheapestCovers(stock, volume, prices)
    bargains, least = pricer.bargains()
    cheapest = min([BIN_PRICE, *costs.values()])
    assert least <= cheapest
    assert least == cheapest or limits or pricer.unit > 1
    assert all(costs[pattern] < BIN_PRICE for pattern in bargains)
    assert all(pricer.floor([pattern[0]], volume - pattern[0]) <= cost for pattern, cost in costs.items())
