"""Where things stand in the arrays that Python shares with the kernels."""

MOST_PLAYERS = 20

# A cell stands at `column << players | mask`. It is `numerator << 32 | denominator`, each below SHORT.
# Without a denominator it is one of:
EMPTY, LONG = 0, 1 << 32
SHORT = 1 << 31
LARGEST = (1 << 62) - 1  # two such numbers add up without overflow
ABSENT = -(1 << 62)  # the value of a coalition that no equilibrium has, or of a set that cannot be split

# What a kernel returns. All but the first two ask Python for something, and then to be called again.
FAILS, HOLDS, PAUSE, NEEDS_CELL, NEEDS_VERDICT, NEEDS_PROGRAM = 0, 1, -1, -2, -3, -4
DONE = HOLDS

# A concept's code starts with a clock for the gates' memory. Then each shape of fragment has a row: its three
# programs, of which 0 is a missing one, and the row that it becomes with a further coalition of each size.
CLOCK, FIRST_ROW, ROW = 0, 2, 3 + MOST_PLAYERS
ADMISSIBLE, STABLE, NO_BREAKAWAY, GROWN = 0, 1, 2, 2
# An instruction is its operation, where to go if that holds, where else, and its operands.
GREATER, POSITIVE, POLYNOMIAL, CALL, RETURN = range(5)
REJECT, ACCEPT = 1, 2  # the places at which a program ends

# When the search tests its coalitions.
NEVER, IN_PAIRS, GROWING, COMPLETE = range(4)

# The registers of one search: its settings,
PLAYERS, LEAST, MOST, MOST_COALITIONS, ALLOWS, FREE, WHEN, BY_GROUPS, REQUIRES, SYMMETRIC = range(10)
# what it asks for and is told,
CELL, ANSWER, TESTED_COUNT, STAGE, ENTRY, FUEL = range(10, 16)
# how far it is,
GROUP, POSITION, DEPTH, BASE, CHECKED, COUNT, WANTED, FLOOR, PASSED = range(16, 25)
# and lists. An operand's coalition is the XOR of registers from BITS and PARTS; WHO starts with a constant 0.
TESTED, BITS, PARTS, WHO, EARLIER, CHOSEN, CURSOR, REST, TOTAL, REGISTERS = range(25, 25 + 10 * 22, 22)
