"""The habits of a process that a log records, and where its steps are really skipped.

For each step, `case_rules` tries a `Draft` for each likely anchor on the table of `cases`.
`case_choices` adds alternatives and excuses, or drops it as a choice, and `allowance` sets the
edges of the log aside. If the process starts over with the step (`rounds`), `run_rules` also judges
each run; otherwise balance is tried. `grouping` then says each skip once, and `plainest` leaves out
a needless clause.
"""
