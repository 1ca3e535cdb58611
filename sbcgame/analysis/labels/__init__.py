"""Complete searches for games whose coalitions have labels. They need numpy, so import them on first use.

`batches` goes through the partitions in the standard order, many at a time, on the `tables` of what each
coalition pays. Where only a coalition's total weight matters, `load_vectors` goes through the labels' loads
instead, and `filling` finds the players for them.

A set of players is a bit mask in which player 0 has the highest bit, so falling masks are the standard order.
"""
