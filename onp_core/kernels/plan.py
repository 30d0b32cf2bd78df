"""A pattern as the kernels read it: an int64 table with one row an element."""

# The gap columns describe the gap after the element. Bitsets are given by address.
VIABLE = 0  # the slots from which the rest of the pattern can be completed
ABSENT = 1  # the slots of the negated symbol
IS_NEGATED = 2
LOW = 3  # the least gap
NODE, CURSOR, BARRIER = 4, 5, 6  # the walk's own state
PLAN_COLUMNS = 7
