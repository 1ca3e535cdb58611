"""Games with unknown parameters, and their concepts, payoffs and welfare as formulas.

The user's Python is translated twice, by means that share no code. The tracer reads the source and makes a
formula for all games at once. The second translation lets Python run the code on numbers that record their
comparisons, one path at a time. A formula is used only after it was checked against such runs.

- `unknowns` and `symbolic_parameters`: a model's parameters, with unknowns in them.
- `space`: all games of one number of players, as the points of those unknowns.
- `game_tracer` and `core_functions`: what the tracer knows of games, moves and this package's functions.
- `plain_runs` and `cross_check`: the second translation, and the check of a formula against it.
- `possible_partitions`, `steps` and `welfare`: formulas that several kinds of proof need.
- `theorems`: concepts that are one loop over a helper's moves, for any number of players.
"""
