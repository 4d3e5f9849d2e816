-- Several kinds of load, pick-ups, pairs, further windows, trips, ends, limits, costs and distances.

-- `load_kind` is the name, if the header gave one, of what `demand`, `pickup` and `capacity` count.
-- The maps hold the file's other kinds, and are null if it had none.
alter table store.requests add column pickup double;
alter table store.requests add column load_kind varchar;
alter table store.requests add column demands map(varchar, double);
alter table store.requests add column pickups map(varchar, double);
alter table store.requests add column pair varchar;
alter table store.requests add column ready_at time;
alter table store.requests add column further_windows struct(earliest time, latest time)[];

alter table store.couriers add column load_kind varchar;
alter table store.couriers add column capacities map(varchar, double);
alter table store.couriers add column max_trips double;
alter table store.couriers add column reload_minutes double;
alter table store.couriers add column end_lat double;
alter table store.couriers add column end_lon double;
alter table store.couriers add column end_id varchar;
alter table store.couriers add column "returns" boolean;
alter table store.couriers add column max_duty_minutes double;
alter table store.couriers add column max_stops double;
alter table store.couriers add column fixed_cost double;
alter table store.couriers add column cost_per_km double;
alter table store.couriers add column cost_per_hour double;
alter table store.couriers add column speed_factor double;

-- In the maps of loads on board, the key '' is the kind that is compared with `capacity`, and
-- `load_kind` is its name.
alter table store.schedule_routes add column kilometres double;
alter table store.schedule_routes add column cost double;
alter table store.schedule_routes add column trips integer;
alter table store.schedule_routes add column end_lat double;
alter table store.schedule_routes add column end_lon double;
alter table store.schedule_routes add column "returns" boolean;
alter table store.schedule_routes add column peak_loads map(varchar, double);
alter table store.schedule_routes add column first_loads map(varchar, double);
alter table store.schedule_routes add column load_kind varchar;

alter table store.schedule_stops add column trip integer;
alter table store.schedule_stops add column load_after double;
alter table store.schedule_stops add column loads_after map(varchar, double);
alter table store.schedule_stops add column kilometres double;

alter table store.master_stops add column trip integer;

alter table store.backtests add column kilometres double;
alter table store.backtests add column cost double;

-- One row per run, day, courier and trip after the first: the stay at the depot that begins it.
create table store.schedule_reloads (
    run_id integer not null,
    date date not null,
    courier_id varchar not null,
    trip integer not null,
    arrival_minute double,
    start_minute double,
    departure_minute double,
    drive_minutes double,
    wait_minutes double,
    load_after double,
    loads_after map(varchar, double)
);

update store.requests set load_kind = unit
from store.loads
where loads.load_id = requests.load_id and unit is not null and not starts_with(customer_id, 'erased-');

update store.couriers set load_kind = unit
from store.loads
where loads.load_id = couriers.load_id and unit is not null;

update store.schedule_routes
set
    trips = least(stops, 1), end_lat = depot_lat, end_lon = depot_lon, "returns" = true,
    peak_loads = map {'': load}, first_loads = map {'': load};

update store.schedule_stops
set trip = 1, load_after = if(has_erased, null, on_board), loads_after = if(has_erased, null, map {'': on_board})
from (
    select
        run_id, stops.date, courier_id, sequence,
        coalesce(sum(demand) over (
            partition by run_id, stops.date, courier_id order by sequence rows between 1 following and unbounded following
        ), 0) as on_board,
        bool_or(starts_with(customer_id, 'erased-')) over (partition by run_id, stops.date, courier_id) as has_erased
    from store.schedule_stops as stops
    left join store.requests using (load_id, line)
) as later
where
    schedule_stops.run_id = later.run_id and schedule_stops.date = later.date
    and schedule_stops.courier_id = later.courier_id and schedule_stops.sequence = later.sequence;

update store.master_stops set trip = 1;
