"""Synthetic roads that are slower and less sure than assumed, drawn without the product's code."""

from dataclasses import dataclass
from datetime import time

import numpy as np
import polars as pl

import rvrp_model as model
from rvrp.sql.snapshot import ask


@dataclass
class Roads:
    """Each leg takes its time, times `factor`, times gamma variates for the day and for itself."""

    travel: model.Travel
    factor: float = 1.2
    spread: float = 0.25
    common: float = 0.5
    seed: int = 0

    def __post_init__(self):
        self._random, self.paces = np.random.default_rng(self.seed), []

    def _noise(self, variance, size=None):
        return self._random.gamma(1 / (variance or 1e-18), variance or 1e-18, size)

    def a_day(self):
        self.paces.append(self.factor * self._noise(self.common * self.spread**2))
        return self.paces[-1]

    def starts(self, stops, depot, departure, pace):
        """Of each of the `stops` in turn, on a day of that `pace`."""
        places, of_day = model.Places.join(depot, stops.places), self.common * self.spread**2
        legs = np.diagonal(self.travel.minutes(places, places), 1)
        legs = legs * pace * self._noise((self.spread**2 - of_day) / (1 + of_day), len(legs))
        starts, now = [], departure
        for leg, earliest, service in zip(legs, stops.earliest, stops.service, strict=True):
            starts.append(max(now + leg, earliest))
            now = starts[-1] + service
        return np.array(starts)

    def drive(self, rows, depot):
        """The `published` rows, with the minute at which each was `served`."""
        driven = []
        for day in rows.partition_by("date", maintain_order=True):
            pace = self.a_day()
            for route in day.partition_by("courier_id", maintain_order=True):
                places = model.Places(route["customer_id"].to_list(), route["lat"], route["lon"])
                stops = model.Requests(places, earliest=route["opens"], service=route["service"])
                served = self.starts(stops, depot, route["leaves"][0], pace)
                driven.append(route.with_columns(served=served))
        return pl.concat(driven)


_PUBLISHED = """
    select
        date, courier_id, request_id, s.customer_id, r.lat, r.lon,
        r.service_minutes as service,
        coalesce(epoch(r.earliest) / 60, 0) as opens,
        coalesce(epoch(r.latest) / 60, 'inf'::double) as closes,
        epoch(routes.start - date) / 60 as leaves,
        epoch(promised_from - date) / 60 as promised_from,
        epoch(promised_until - date) / 60 as promised_until,
        on_time_probability, s.drive_minutes
    from schedule_stops as s
    inner join requests as r using (date, request_id)
    inner join schedule_routes as routes using (date, courier_id)
    order by date, courier_id, sequence
"""


def published(depot):
    answer = ask(depot.root / "plans.duckdb", _PUBLISHED)
    return pl.DataFrame(answer.rows, answer.columns, orient="row")


def _clock(minutes):
    seconds = round(minutes * 60) % 86400
    return time(seconds // 3600, seconds // 60 % 60, seconds % 60)


def results(driven):
    """As a file of results would have them."""
    served_at = pl.Series(map(_clock, driven["served"]))
    return driven.select("date", "request_id", served_by="courier_id", served_at=served_at)


def held(driven):
    """The share of starts within their promised range."""
    served = driven["served"]
    return (
        (served > driven["promised_from"] - 1e-3) & (served < driven["promised_until"] + 1e-3)
    ).mean()


def late(driven):
    return (driven["served"] > driven["closes"] + 1e-3).mean()
