"""A pattern as the kernels read it: an int64 table with one row an element."""

# The gap columns describe the gap after the element. Bitsets are given by address.
VIABLE = 0  # the slots from which the rest of the pattern can be completed
ABSENT = 1  # the slots of the negated symbol
IS_NEGATED = 2
LOW = 3  # the least gap
CODE = 4  # the element's symbol
USABLE, SHARERS = 5, 6  # the bounds' own state
NODE, CURSOR, BARRIER = 7, 8, 9  # the walk's own state
ROOTS = 10  # how many slots VIABLE has
HELD = 11  # two columns: the symbol and the negated symbol that were last asked for
PLAN_COLUMNS = 13

# Columns of the table of tallies. The first two have a row for each sequence.
MOST = 0  # a bound on its count
TAKEN = 1  # its count for the base of the present siblings
# The others list the sequences that are to be walked: which, a bound on its count, its roots.
LISTED, LISTED_MOST, LISTED_ROOTS = 2, 3, 4
