"""A route's cost from any departure, written plainly and apart from the evaluator."""

import math
from statistics import NormalDist
from typing import NamedTuple

import rvrp_model as model

_EQUAL = model.Weights(late=1)


class Plain(NamedTuple):
    overrun: float  # minutes past the shift's end and the hard deadlines
    cost: float


def plain_route(day, courier, order, departure, weights=_EQUAL, usual=(), on_time=0.5):
    """`usual` has each request's usual start and its price, and may have the same for the last
    visit. None if the departure cuts a break."""
    requests, fleet, depot = day.requests, day.fleet, day.depot(courier)
    owed, opens = fleet.break_minutes[courier], fleet.break_earliest[courier]
    last_chance = fleet.break_latest[courier] - owed
    if owed and departure > last_chance:
        if departure < opens + owed:
            return None
        owed = 0
    quantile = NormalDist().inv_cdf(on_time)
    here, now, traffic = depot, departure, fleet.traffic
    own = common = 0.0  # the two independent parts of the margin

    def after(leg):
        deviation = quantile * traffic.spread * leg
        shares = math.sqrt(1 - traffic.common), math.sqrt(traffic.common)
        return math.hypot(own, deviation * shares[0]), common + deviation * shares[1]

    drive = wait = sure = likely = off_time = 0.0
    for stop in order:
        drive, now = drive + day.minutes[here, stop], now + day.minutes[here, stop]
        start, rested = max(now, requests.earliest[stop]), max(now, opens) + owed
        if owed and (rested <= start or start + requests.service[stop] > last_chance):
            start, now, owed = max(start, rested), now + owed, 0
        own, common = after(day.minutes[here, stop])
        whole = math.hypot(own, common)
        wait, margin = wait + start - now, max(whole - (start - now), 0)
        own, common = (part * margin / (whole or 1) for part in (own, common))
        sure += max(start - requests.latest[stop], 0)
        likely += max(start + margin - requests.latest[stop], 0)
        for times, prices in zip(usual[::2], usual[1::2], strict=True):
            off_time += prices[stop] * abs(start - times[stop])
        own = math.hypot(own, quantile * requests.service_deviation[stop])
        here, now = stop, start + requests.service[stop]
    drive, now = drive + day.minutes[here, depot], now + day.minutes[here, depot]
    now += owed * (now > last_chance)
    late, margin = sure, math.hypot(*after(day.minutes[here, depot]))
    if quantile and (requests.service_deviation.any() or traffic.spread):
        late = 0.95 * sure + 0.05 * (likely + max(now + margin - fleet.shift_end[courier], 0))
    return Plain(
        max(now - fleet.shift_end[courier], 0) + sure * requests.hard_deadlines,
        weights.drive * drive + weights.wait * wait + weights.late * late + off_time,
    )
