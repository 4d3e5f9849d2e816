"""The demo's synthetic firm, written as the files that a real one would have."""

import math
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np
import polars as pl

import rvrp_model as model
from rvrp import InputError, MissingError
from rvrp.geo.maps.osrm_programs import find_programs
from rvrp.geo.maps.prepare import has_extra
from rvrp.research.demo_town import Town
from rvrp.tasks.workspace import Folder, Workspace, create_workspace, write_whole

_FIRST_DAY = np.datetime64("2026-01-05")
_PAST_DAYS = 29
_SETTINGS = {  # at a third of the usual effort, to be quick
    "travel.speed_kmh": 56.327,
    "travel.detour": 1.0,
    "plan.effort": 0.3,
    "schedule.effort": 0.3,
}
_SITES = ("Park", "Harbour", "Market", "Corner", "Hill", "Brook", "Castle", "Tower", "Mill")
_TRADES = ("Bakery", "Garage", "Florist", "Clinic", "Books", "School", "Deli", "Tailor")
_VANS = {
    "capacity": 130,
    "max_trips": 2,
    "reload_minutes": 15,
    "cost_per_km": 0.3,
    "cost_per_hour": 24,
}
_MARK = "This folder was made by rvrp demo. Its data is synthetic.\n"


@dataclass(frozen=True)
class Sample:
    """`vans` and `parcels` use a real fleet's rules. They come last, for two days."""

    root: Path
    couriers: Path
    history: Path
    future: Path
    future_days: list[date]
    vans: Path
    parcels: Path
    parcels_day: date
    weighed: Path  # the loads of some past days
    collections: Path  # a last day, whose loads are not known
    collections_day: date
    map: Path | None  # then the files have addresses, and no coordinates
    notes: list[str]


def write_sample(folder: Folder, future_days: int) -> Sample:
    root = Path(folder).resolve()
    data = root / "sample"
    if root.is_dir() and any(root.iterdir()) and not (data / "ABOUT.txt").is_file():
        raise InputError(f"{root} is in use, and not by the demo. Run: rvrp demo NEW_FOLDER")
    write_whole(data / "ABOUT.txt", _MARK)
    workspace = create_workspace(root, _SETTINGS)
    params = model.GeneratorParams(days=_PAST_DAYS + future_days + 2)
    firm = model.generate_firm(params, seed=workspace.settings.seed)
    dates = np.busday_offset(_FIRST_DAY, np.arange(params.days)).tolist()
    days = [requests_table(day, when) for day, when in zip(firm.days, dates, strict=True)]
    days = list(map(_with_contacts, days))
    has_streets, notes = _can_have_streets(workspace)
    sample = Sample(
        root,
        couriers=data / "couriers.csv",
        history=data / "history.csv",
        future=data / "future.csv",
        future_days=dates[_PAST_DAYS:-2],
        vans=data / "vans.csv",
        parcels=data / "parcels.csv",
        parcels_day=dates[-2],
        weighed=data / "weighed.csv",
        collections=data / "collections.csv",
        collections_day=dates[-1],
        map=data / "town.osm" if has_streets else None,
        notes=notes,
    )
    couriers = couriers_table(firm.fleet)
    if sample.map:
        depots = couriers.select(lat="depot_lat", lon="depot_lon")
        town = Town(pl.concat([depots, *(day.select("lat", "lon") for day in days)]))
        write_whole(sample.map, town.as_osm())
        days, couriers = (
            list(map(town.with_addresses, days)),
            town.with_addresses(couriers, "depot_"),
        )
    write_whole(sample.couriers, couriers.write_csv())
    write_whole(sample.history, pl.concat(days[:_PAST_DAYS]).write_csv())
    write_whole(sample.future, pl.concat(days[_PAST_DAYS:-2]).write_csv())
    write_whole(sample.vans, couriers.with_columns(**_VANS).write_csv())
    write_whole(sample.parcels, _with_parcels(days[-2]).write_csv())
    write_whole(sample.weighed, _weighed(days[:_PAST_DAYS], workspace.settings.seed).write_csv())
    write_whole(sample.collections, days[-1].write_csv())
    return sample


def _can_have_streets(workspace: Workspace) -> tuple[bool, list[str]]:
    try:
        return has_extra() and bool(find_programs(workspace)), []
    except MissingError as error:
        return False, [f"The town has no streets. {error}"]


def _with_contacts(requests: pl.DataFrame) -> pl.DataFrame:
    """Add names and phone numbers, from the range that is set aside for fiction."""
    numbers = requests["customer_id"].str.slice(1).cast(int)
    names = [f"{_SITES[n % len(_SITES)]} {_TRADES[n % len(_TRADES)]}" for n in numbers]
    phones = [f"555 01{n % 100:02}" for n in numbers]
    return requests.with_columns(customer_name=pl.Series(names), phone=pl.Series(phones))


def _with_parcels(requests: pl.DataFrame) -> pl.DataFrame:
    """Add loads: every tenth customer hands over three parcels, and the others get one or two."""
    number = pl.col("customer_id").str.slice(1).cast(int)
    sends = number % 10 == 0
    return requests.with_columns(
        demand=pl.when(~sends).then(1 + number % 2), pickup=pl.when(sends).then(3)
    )


def _weighed(days: list[pl.DataFrame], seed: int) -> pl.DataFrame:
    """Results with what was collected: by customer, by day, and by chance."""
    random, tables = np.random.default_rng(seed), []
    for day in days:
        usual = 0.5 + day["customer_id"].str.slice(1).cast(int) % 3 / 2
        loads = usual * random.lognormal(0, 0.08) * random.gamma(8, 1 / 8, day.height)
        tables.append(day.select("date", "request_id", served_pickup=loads.round(1)))
    return pl.concat(tables)


def requests_table(requests: model.Requests, day: date) -> pl.DataFrame:
    return pl.DataFrame(
        {
            "date": day,
            "request_id": [f"{day:%m%d}-{number + 1:04}" for number in range(len(requests))],
            "customer_id": requests.customers,
            "lat": requests.places.lat,
            "lon": requests.places.lon,
            "earliest": pl.Series(map(_clock, requests.earliest), dtype=pl.String),
            "latest": pl.Series(map(_clock, requests.latest), dtype=pl.String),
            "service_minutes": requests.service,
        }
    )


def couriers_table(fleet: model.Fleet) -> pl.DataFrame:
    return pl.DataFrame(
        {
            "courier_id": fleet.couriers,
            "depot_lat": fleet.depots.lat,
            "depot_lon": fleet.depots.lon,
            "shift_start": list(map(_clock, fleet.shift_start)),
            "shift_end": list(map(_clock, fleet.shift_end)),
        }
    )


def _clock(minutes: float) -> str | None:
    return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}" if 0 < minutes < math.inf else None
