"""The price of anarchy of strong equilibria in one game, under several payoff rules."""

import sbcgame

for rule in ("proportional", "equal", "shapley-shubik"):
    game = sbcgame.new_game("sbc", sizes=[5, 5, 5, 2, 2, 2], volume=6, payoff=rule)
    prices = sbcgame.prices(game, "sne")
    print(rule, prices.anarchy, prices.worst.partition)

# Prints:
# proportional 2/3 0,1|2|3,4,5
# equal 2/3 0,1|2,3|4,5
# shapley-shubik 1 0,3|1,4|2,5
