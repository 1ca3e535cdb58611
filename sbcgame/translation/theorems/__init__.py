"""Implications for every number of players, from one move with unknown numbers of players in each role.

A move gives each player one of five roles: the movers, the hosts whom they join, the deserted whom they
leave, those whom the hosts fire, and the others. A concept that is one loop over a helper's moves is read as
a formula about such a move, and that formula is called its reading.

- `any_move`: the unknowns that describe a move of any size.
- `helpers`: which moves each helper yields.
- `values`, `expressions` and `reading`: the reader, in three layers, from arithmetic up to statements.
- `staged_moves`, `traced_moves` and `reading_check`: the checks of a reading against Python and the tracer.
- `theorem`: implications between two readings.
- `counts`: a reading as a rule about the numbers of winners and losers, for the vote solver.
"""
