"""Covering as many bins as possible: exactly, or within a factor by the `scheme`.

Once the `sure_bins` are set aside, a `greedy` packing and the `counting_bound` settle many games. For the
others, `local_search`, `diving`, and `branching` with and without the `lp_bound` take turns. A turn is a
number of steps, not of seconds, so a run that is not cut short always gives the same packing.
"""
