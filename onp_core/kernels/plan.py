"""A pattern as the kernels read it: an int64 table with one row an element."""

# The gap columns describe the gap after the element. Bitsets are given by address.
VIABLE = 0  # the slots from which the rest of the pattern can be completed
ABSENT = 1  # the slots of the negated symbol
IS_NEGATED = 2
LOW = 3  # the least gap
CODE = 4  # the element's symbol
USABLE, SHARERS = 5, 6  # the bounds' own state
NODE, CURSOR, BARRIER = 7, 8, 9  # the walk's own state
PLAN_COLUMNS = 10
