"""Sets of games to ask about, which results call domains.

There are five kinds. `family` lists every game within bounds, `sample` lets hypothesis pick some, and `drawn`
draws them from a distribution. `symbolic` stands for all real parameters, for proofs, and `hunted` for a
local search among those. A member of a listed domain is the dict of one game's parameters.
"""
