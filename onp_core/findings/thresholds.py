"""Every threshold of the finders, with its reason.

A *heuristic* changes what is found, and has a generated case in `tests/core/test_heuristics.py`
that fails without it. The *limits on work* at the end only keep a search quick.
"""

from onp_core.model.gaps import MICROSECOND, ROUND_SPANS, UNITS, Gap

# All kinds
LEAST_OCCASIONS = 30  # a share of fewer is too uncertain to call a habit
LEVEL = 0.01  # how often noise may give a finding, over all the rules that were tried
MOSTLY_EXPLAINED = 0.5  # with more of its misses in a finding above, a rule says nothing new

# Skipped steps: is it a habit?
LEAST_MISSES = 5  # fewer can be accidents at the edge of the data
COMMON_SHARE = 0.1  # a rule that is broken more often says more of the process than of a case
MOST_MISSED = 0.25  # a step that is left out more often is optional
MOST_OF_CHANCE_MISSED = 0.5  # a common step is in most cases of shuffled data too
USUAL_SHARE = 0.7  # a step that comes less often is no stage that each case must reach
FIRM_HABIT = 2  # times the needed evidence; the daily rhythm of a series stays below it
SIDE_BY_SIDE = 0.1  # steps that change places more often do not call for each other
USUALLY_REPEATED = 0.5  # of the cases; two tests that both repeat do not call for each other
MISSED_ELSEWHERE = 10  # times as often, for an occasional anchor to be what calls for the step
USUALLY_BETWEEN = 0.8  # of the cases; a step that comes between less often is no stage of its own
BALANCED = 0.9  # of the cases that repeat the anchor; counts that agree less often need not

# Skipped steps: is it a choice?
FIRST_OF_SEVERAL = 0.2  # the usual step of a choice need not be that of most cases
SELDOM_MISSED = 0.05  # what comes in some of so few misses is a sign of the fault, and no branch
RARE_BRANCH = 0.01  # of the cases; a step that excludes the usual one in so many is a branch
COMMONER_INSTEAD = 5  # times, among the misses; a step that merely goes with them is no alternative
LEAST_RESCUED = 3  # cases; fewer are accidents
SHARE_RESCUED = 0.05  # of the misses; a long list of rare steps says nothing
ON_THE_RIGHT_SIDE = 0.7  # of its cases; a complaint after the anchor replaces no step before it
OTHER_YEARS = 0.4  # from the middle of the usual step's cases; further off, the process changed
COMMONER_ON_A_BRANCH = 1.5  # times; other cases are cancelled too, only later
A_WHOLE_BRANCH = 0.7  # of the misses; with fewer, the others are still worth a finding
EXCUSED_IF_MISSING = 0.9  # of a type's cases; one that only misses more often is a "mostly"
SHARE_EXCUSED = 0.2  # of the misses; a small type that always misses may be the fault itself
CHANGING_TYPE = 0.1  # of the cases; what changes in more belongs to the step, as its clerk does
USUALLY_LAST = 0.5  # of its cases; a step that others go on from is where some got stuck
EARLY_EXITS = 0.5  # of the misses; so many that end as usual have taken a short way
ANOTHER_PATH = 0.25  # the difference in another step; without one, just this step was skipped

# Skipped steps: may the case still be running?
USUAL_WAIT = 0.95  # the quantile of waits within which a step is not yet due
STILL_TO_COME = 0.3  # of the misses; a step with a long tail of waits needs more patience
LAST_STRETCH = 5  # times the misses of the rest, for the newest cases to be unfinished
LEAST_UNFINISHED = 0.1  # of those cases; a few more misses in the later months are a finding
MISSES_AT_A_CUT = 3  # one or two skips lie near an edge by chance

# Skipped steps: in a sequence of many runs
OFTEN_REPEATED = 0.25  # of the sequences; fewer repeats between one-time steps are rework
OF_THE_CASE = 0.25  # of its events; what repeats within a small part of a case is no run
IN_EVERY_ROUND = 0.85  # an optional step cannot show that a round was doubled
ONCE_A_ROUND = 0.5  # nor can one that usually repeats
DOUBLED = 0.8  # of the other steps; a loop doubles only some
OVERLAPPING = 0.6  # if so many doubled rounds have an empty one next, the step was only late
LEAST_LACKING = 0.75  # of the misses; in the others the step only came early or late
COST_OF_A_LATE_STEP = 5  # calling a late step missing is worse than leaving a skip undecided
MORE_PATIENCE = 1.5  # times the deadline; if most misses come by then, they were only late

# Skipped steps: which rule says it best, and in what order are they listed?
SAME_MISSES = 0.85  # of a rule's misses, for another rule to stand for it
MORE_FOR_ANOTHER_STEP = 0.05  # further misses of another step are a skip of their own
MORE_BY_CHANCE = 3  # standard deviations; further misses of another anchor have another cause
AS_MANY_MISSES = 0.98  # an optional anchor sees only some of the misses
WEIGHT_OF_A_STOP = 0.5  # a case that stopped may be running; one that went on has surely skipped
MISSES_THAT_MATTER = 12  # a handful of cases should not lead the list
NO_HABIT = 0.35  # the share at which a score would be 0, so that the firmer habit leads

# Lapses: where are the routines? `rules/series/judging.py` defines a miss.
REPEATED_BY_CHANCE = 1.8  # over the root of the cycles; smooth noise comes back a few times too
NEARLY_AS_REPEATED = 0.6  # a week repeats better than a day, and the day is still the period
BETTER_MULTIPLE = 0.7  # of the difference; two like peaks in a day do not halve its length
LIKE_DAYS = 0.13  # of the range; weekdays that differ more have routines of their own
LIKE_GROUPS = 0.3  # of the range; groups that differ more have routines of their own
LEAST_PEAK = 0.15  # of the range; a smaller bump is part of a peak, and no routine
LEAST_MONTHLY_PEAK = 0.3  # of the range; less is the drift from week to week
PEAK_OVER_NOISE = 7  # standard errors; the profile of noise has peaks too
MOST_PEAKS = 6  # a day with more has a shorter period, such as the hour
NEAR_THE_TOP = 0.35  # of a peak's height; a wider window takes in the level beside the peak
FURTHEST_WANDER = 0.125  # of a day; a peak that comes within so long was early or late
SAME_PEAK = 0.22  # as a logarithm; kinds of day with the same peak share one routine
HIGH_BESIDE_A_DIP = 0.4  # of the range; the low time between peaks is no routine of its own
HIGH_DAY = 0.4  # of the range; a day just above the lowest has no rise to lose

# Lapses: is it steady enough to be missed?
MOST_LAPSED = 0.33  # what stays away more often is optional
MOST_WEAK = 0.03  # of the days; where many fall short by chance, the worst are chance too
KEPT_FOR_TWO_MISSES = 10  # among fewer days, spikes that come at random line up
MOST_SCATTER = 0.25  # of the rise; a peak that varies more is noise
MISSES_A_SPIKE = 3  # a level with spikes both ways has missed nothing
ONLY_SLIPPED = 0.85  # correlation with the usual cycle, once it is moved

# Silences. `rules/series/waiting.py` defines a miss.
MOST_SILENT = 0.1  # of the waits; a stream that stops more often comes in spells
BETWEEN_BATCHES = 0.9  # of its time; a stream that spends it in like waits of weeks is at rest

# Unanswered stretches. `rules/series/responses.py` and `stops.py` define a miss.
AGREE_WELL = 0.6  # the correlation of ranks; below it, the wind's direction explains lulls
AGREE_WHILE_RUNNING = 0.8  # without its long rests; what follows more loosely has time off
AS_GOOD_A_LAG = 1.03  # times what the best lag leaves unexplained; a smooth pair has a flat peak
AS_GOOD_A_PEAK = 1.6  # likewise; with a rhythm, stops decide which day's peak is the highest
OVER_ANY_SHIFT = 0.05  # the correlation of changes; a shared rhythm or drift gives none more
A_TIMETABLE = 0.95  # the correlation of a cause's changes with its own, a period later
CLOSE_TO_A_TIMETABLE = 0.85  # an effect that only has the same rhythm agrees less
SLOW_STARTS = 0.2  # an effect that is so much more often short when it has just become due is slow
OVER_A_SWELL = 2.5  # what the misses lack, over the most that one stretch has too much
WELL_DUE = 0.1  # of the cause's range; so near a miss, few steps may have nothing due
SAME_OUTAGE = 0.25  # of another column's stops; those that fill less of them only fall within them
AS_STRONG = 0.02  # in correlation; a column that is calculated from the cause agrees as well

# Avoided symbols
MOST_SHOWN = 0.4  # "there was no X" is untrue of a symbol that shows up more often
MOST_OF_CHANCE_SHOWN = 0.6  # a smaller drop can be significant and still not be seen
LEAST_BELOW_CHANCE = 0.05  # long series make a point or two significant
TO_A_NEIGHBOUR = 0.7  # of the moves, for letters to be taken as the levels of a smooth series
LONG_GAP_DISCOUNT = 0.75  # chance fills any long gap, so that its absences look strongest

# Links to an outcome
LINK_LEVEL = 0.03  # how often an unrelated outcome may give a finding
LEAST_ON_A_SIDE = 10  # the rate among fewer cases is not worth showing
LEAST_LINK = 0.05  # many cases make a point or two significant
LENGTH_CLASSES = 40  # long cases have more of every pattern, and may differ in outcome
OCCASION_CLASSES = 4  # so have cases with more occasions
MANY_TOO_SHORT = 0.1  # the skip itself can leave a case with no others of its length
STILL_CLEAR = 3.5  # standard deviations, among cases that agree in the findings above
COST_OF_A_LIMIT = 1.5  # standard deviations; of many limits, one looks best by luck

# Links to an outcome: was the log cut off, so that "never" cannot be said?
WAIT_AT_THE_EDGE = 0.75  # the quantile of waits within which a case is plainly not due yet
UNFINISHED_AT_THE_EDGE = 0.25  # of those cases; fewer are ordinary skips
NEARLY_ALWAYS = 0.92  # a case that ends before an optional last step has not stopped
AT_ONE_STAGE = 0.93  # of the cases that stop; running ones would stop at any stage

# Learning rules
FEW_MISSED = 0.05  # of the occasions; four misses in forty are no rule that holds
MOSTLY_EQUAL = 0.5  # of the cases that repeat the anchor; a commoner step is "as often" by chance
RUNS_A_CASE = 4  # a step that repeats less often belongs to its case, and to no run
LONGER_THAN_ANY = 2  # times the longest wait; new data has longer ones
LONGER_THAN_NEARLY_ALL = 4  # times the 99th percentile; one forgotten case sets no deadline
LATE_IN_AS_MUCH_DATA = 0.02  # waits; with a longer tail, a deadline needs a tolerance
SURPRISED = 0.02  # of the held-out cases; if more break rules, those need more support
VERY_RARE = 0.001  # of the cases; such a symbol is reported like a new one
MOSTLY_NEW = 0.5  # of the held-out cases; where new symbols are so usual, they are no news
FALSE_ALARMS = 0.2  # of the held-out days; levels that cause more do not carry over

# Limits on work. So much data is searched, and the list says when that is not all.
SYMBOLS_FOR_SKIPS = 1_000_000
CELLS_FOR_SKIPS = 4_000_000  # sequences times different symbols
SYMBOLS_FOR_AVOIDANCE = 200_000
SYMBOLS_FOR_LINKS = 600_000
WORK_FOR_LINKS = 600_000_000  # symbols of data, times pairs of symbols, times gaps
BYTES_FOR_COLUMNS = 30_000_000  # of a file; a larger one is not read twice to guess its columns
CELLS_FOR_LAGS = 2_500_000  # steps times columns
STEPS_FOR_PAIRS = 30_000_000
MOST_CAUSES = 3  # of one effect's misses
LONGEST_LAG = 255  # steps
LEAST_VALUE_SHARE = 0.1  # of a column of text, for a value to be tried as a cause or an effect
STEPS_FOR_PERIODS = 690_000
SLOTS_FOR_PROFILES = 150_000
MOST_CLUSTERS = 200  # of groups whose weeks look alike
MOST_STREAMS = 30
MOST_GROUP_STREAMS = 5_000
LONGEST_PIECE = 20_000  # of a sequence in a sample
LEAST_SEQUENCES_DRAWN = 500
# Only so many of the commonest symbols are tried, since the work grows with their square or cube.
MOST_ANCHORS = 400
MOST_AVOIDED_SYMBOLS = 20
MOST_LINK_SYMBOLS = 80
FEW_LINK_SYMBOLS = 25  # with more, only gaps with no limit are tried
MOST_LEVELS = 100
MOST_IN_A_ROUND = 30
ANCHORS_OF_A_STEP = 6
NEAREST_ANCHORS = 5
LOOKOUTS_KEPT = 64
# A quick and lenient look comes first, and spares the full count of hopeless rules.
HABIT_REACHES = (1, 2, 4, 8, 16, 64, 512)
OCCASIONS_SAMPLED = 600
HABIT_SHARE = 0.45
HABIT_EVIDENCE = 5.0
PILOT_COPIES = 2
PILOT_SLACK = 1.25
# Small data needs more shuffled copies to show what chance gives.
SYMBOLS_IN_COPIES = 60_000
MOST_COPIES = 6
AVOIDANCE_COPIES = 19
# Nobody reads further than this, and each rule that is shown is counted on all the data.
MOST_GROUPS = 200
MOST_GROUPED = 400
MOST_SIMILAR = 5
WORK_FOR_SIMILAR = 3_000_000
# The gaps that are tried: few, and round enough to say.
EVENTS_IN_A_GAP = (2, 4, 8)
AVOIDANCE_GAPS = (*(Gap(n, n) for n in (1, 2, 3, 4, 5, 6, 8)), Gap(1, 3), Gap(3, 6), Gap(6, 12))
SERIES_LINK_GAPS = (Gap(1, 1), Gap(1, 2), Gap(2, 2), Gap(3, 3), Gap(4, 4), Gap(3, 6), Gap(6, 12))
LINK_GAPS = (Gap(0, 2), Gap(1, 3), Gap(1, 8))
STEP_DEADLINES = (1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 25, 30, 40, 50, 75, 100, 150, 200, 300, 500)
_FINER = {"min": (3, 20, 45), "h": (4, 8, 18, 36), "d": (4, 10, 45, 120, 270, 1095)}
_SPANS = (*ROUND_SPANS, *(count * UNITS[unit] for unit in _FINER for count in _FINER[unit]))
CLOCK_DEADLINES = tuple(sorted(span // MICROSECOND for span in _SPANS))
# The stretches that may be set aside at an edge of a log: fine, since each step costs cases.
_DAYS = (*range(2, 30), *range(30, 100, 5), *range(100, 400, 20), *range(400, 4000, 100))
_WHOLE = {"s": (1, 5, 10, 30), "min": (1, 2, 3, *range(5, 60, 5)), "h": range(1, 48), "d": _DAYS}
ALLOWANCES = tuple(count * UNITS[unit] // MICROSECOND for unit in _WHOLE for count in _WHOLE[unit])
