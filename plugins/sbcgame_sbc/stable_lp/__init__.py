"""Whether an equilibrium covers so few bins, or so many, by branch and cut.

The integer program has a variable for each minimal cover and each possible leftover, and an equation for each
size. So those bins must be few enough to list: about 800,000 at 40 sizes. Each of the `conflicts` forbids one
deviation. The LP starts with none, and adds those that its solution breaks. The search then branches on
whether some item of a size lies in a bin above a total.

HiGHS only suggests: a branch or a bin is dropped only by a bound computed in integers, and every equilibrium
found is checked. Where groups move, the concept with one mover is tried first, as its bound holds for them
too.
"""
