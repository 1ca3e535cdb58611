"""The compiled engine: a few fixed kernels search the partitions, and run a concept's test as data.

A set of players is a bit mask. `tables` holds what each coalition pays, and `programs` the concept's test for
each shape of fragment, as a proof's tracer has read it. A kernel that lacks either returns, `engine` supplies
it, and the kernel goes on. Where no program or no machine integer will do, the definition itself answers.
"""
