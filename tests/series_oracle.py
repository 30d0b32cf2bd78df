"""Lapses and silences by their definitions, a day or a wait at a time, in plain Python."""

import math
from datetime import timedelta
from itertools import groupby, pairwise
from statistics import NormalDist, fmean, median


def quantile(values, share):
    values = sorted(values)
    whole, part = divmod(share * (len(values) - 1), 1)
    low, high = values[int(whole)], values[min(int(whole) + 1, len(values) - 1)]
    return low + part * (high - low)


def near(by_day, day, reach, share=0.5):
    """The quantile of the days on both sides. At an end, the stretch keeps its length."""
    values = list(by_day.values())
    before = sum(other < day for other in by_day)
    start = max(min(before - reach, len(values) - 2 * reach - 1), 0)
    return quantile(values[start : start + 2 * reach + 1], share) if values else math.nan


def top_of(window):
    width = max(len(window) // 4, 1)
    means = []
    for start in range(len(window) - width + 1):
        known = [value for value in window[start : start + width] if value is not None]
        if 2 * len(known) < width:
            return None
        means.append(fmean(known))
    return max(means)


def quiet_levels(curves):
    """Each day's median in the third of the day that is lowest on average."""
    columns = [
        [each for each in column if each is not None]
        for column in zip(*curves.values(), strict=True)
    ]
    slots = [at for at, column in enumerate(columns) if 2 * len(column) >= len(curves)]
    quiet = sorted(slots, key=lambda at: fmean(columns[at]))[: len(slots) // 3]
    known = {
        day: [each[at] for at in quiet if each[at] is not None] for day, each in curves.items()
    }
    return {day: median(values) for day, values in known.items() if values}


def shares_of(rises, reach):
    """Each day's share of the usual rise, the weight of its weekday, and the scatter."""
    days = list(rises)
    flat = 0.15 * quantile(rises.values(), 0.75)
    others = {day: rise for day, rise in rises.items() if rise >= flat}
    running = {}
    for at, (is_flat, run) in enumerate(groupby(days, lambda day: rises[day] < flat)):
        run = {day: rises[day] for day in run}
        if not (at and is_flat and (len(run) < 3 or near(others, min(run), 2) > 2 * flat)):
            running |= run
    usual = {day: near(running, day, reach) for day in days}
    weights = {}
    for day in days:
        like = [each for each in running if each.weekday() == day.weekday() and usual[each] > 0]
        weights[day] = median(rises[each] / usual[each] for each in like) if len(like) >= 4 else 1
    even = {day: rise / weights[day] for day, rise in running.items()}
    shares = {day: rises[day] / (weights[day] * near(even, day, reach)) for day in days}
    apart = [abs(share - 1) for share in shares.values() if share >= 0.5]
    return shares, weights, quantile(apart, 0.75) / 1.15


def lapses(readings, minutes, weekdays, first, last, sign=1):
    """Whether each decided day is missed. `readings` go by moment; the window is in slots."""
    count, step = 1440 // minutes, timedelta(minutes=minutes)
    shift = 0 if last < count else (first + last + 1 - count) // 2
    start = min(readings).replace(hour=0, minute=0) - timedelta(1)
    curves = {}
    for day in (start + timedelta(later) for later in range((max(readings) - start).days + 2)):
        curve = [readings.get(day + step * (slot + shift)) for slot in range(count)]
        curve = [None if value is None else sign * value for value in curve]
        if (
            day.weekday() in weekdays
            and top_of(curve[first - shift : last + 1 - shift]) is not None
        ):
            curves[day.date()] = curve
    floors = quiet_levels(curves)
    tops = {day: top_of(curves[day][first - shift : last + 1 - shift]) for day in floors}
    reach = min(max(2 * len(weekdays), 5), 14)
    own = shares_of({day: tops[day] - floors[day] for day in tops}, reach)
    shared = shares_of({day: tops[day] - near(floors, day, reach) for day in tops}, reach)
    shares, weights, overall = own if own[2] < 0.7 * shared[2] else shared
    normal = -NormalDist().inv_cdf(0.01 / len(tops))
    deviations = max(normal * (1 + (normal**2 + 1) / (2 * len(tops))), 3.5)
    apart = {day: abs(share - 1) for day, share in shares.items() if share >= 0.5}
    verdicts = {}
    for day, share in shares.items():
        scatter = max(overall / min(weights[day], 1), near(apart, day, 20, 0.75) / 1.15)
        is_low = (share < 0.5 and own[0][day] < 0.7) or own[0][day] < 0.15
        if scatter <= 1 / 3:
            verdicts[day] = is_low and 1 - share > deviations * scatter
    return verdicts


def usual_count(times, start, stop):
    """Of a wait of under a week, from the four weeks on each side."""
    sides = []
    for weeks in ((-4, -3, -2, -1), (1, 2, 3, 4)):
        stretches = [(start + timedelta(7 * each), stop + timedelta(7 * each)) for each in weeks]
        seen = [
            (first, last) for first, last in stretches if times[0] <= first and last <= times[-1]
        ]
        sides.append([sum(first < each < last for each in times) for first, last in seen])
    counts = sorted(sides[0] + sides[1])
    cut = (len(counts) + 1) // 4
    middle = fmean(counts[cut : len(counts) - cut])
    return min([middle, *(max(side) for side in sides if len(side) > 1)])


def silences(times):
    """The start of each, with its usual count, in a stream of three weeks or more with no beat."""
    usual = {start: usual_count(times, start, stop) for start, stop in pairwise(times)}
    limit, falling = 2.5 * math.log(len(times)), sorted(usual.values(), reverse=True)
    by_chance = math.log(len(usual) / 20)
    if falling[20] > by_chance:
        steepness = math.log(falling[20] / falling[99]) / math.log(
            by_chance / (by_chance - math.log(5))
        )
        limit = falling[20] * (limit / by_chance) ** max(steepness, 1)
    return {start: count for start, count in usual.items() if count > limit}
