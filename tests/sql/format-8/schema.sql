CREATE SCHEMA all_runs;
CREATE SCHEMA store;
CREATE TABLE store.absences(load_id INTEGER NOT NULL, date DATE NOT NULL, courier_id VARCHAR NOT NULL);
CREATE TABLE store.addresses(load_id INTEGER NOT NULL, line INTEGER NOT NULL, customer_id VARCHAR, address VARCHAR NOT NULL, lat DOUBLE, lon DOUBLE, "source" VARCHAR, quality VARCHAR NOT NULL, "matched" VARCHAR, note VARCHAR, candidates VARCHAR[]);
CREATE TABLE store.backtests(run_id INTEGER NOT NULL, planner VARCHAR NOT NULL, same_courier_target DOUBLE, couriers INTEGER, start_date DATE NOT NULL, end_date DATE NOT NULL, "days" INTEGER NOT NULL, requests INTEGER NOT NULL, unserved INTEGER NOT NULL, drive_minutes DOUBLE NOT NULL, wait_minutes DOUBLE NOT NULL, late_minutes DOUBLE NOT NULL, duty_minutes DOUBLE NOT NULL, same_courier_share DOUBLE, arrival_shift_minutes DOUBLE, common_leg_minutes DOUBLE, "seconds" DOUBLE NOT NULL, kilometres DOUBLE, "cost" DOUBLE, arrival_shift_target DOUBLE);
CREATE TABLE store.couriers(load_id INTEGER NOT NULL, line INTEGER NOT NULL, courier_id VARCHAR NOT NULL, depot_lat DOUBLE, depot_lon DOUBLE, shift_start TIME NOT NULL, shift_end TIME NOT NULL, capacity DOUBLE, depot_id VARCHAR, skills VARCHAR[], weekdays INTEGER[], days_off DATE[], break_minutes DOUBLE, break_earliest TIME, break_latest TIME, extra JSON, superseded_by INTEGER, load_kind VARCHAR, capacities MAP(VARCHAR, DOUBLE), max_trips DOUBLE, reload_minutes DOUBLE, end_lat DOUBLE, end_lon DOUBLE, end_id VARCHAR, "returns" BOOLEAN, max_duty_minutes DOUBLE, max_stops DOUBLE, fixed_cost DOUBLE, cost_per_km DOUBLE, cost_per_hour DOUBLE, speed_factor DOUBLE);
CREATE TABLE store.erasures(run_id INTEGER NOT NULL, salt VARCHAR NOT NULL, sha256 VARCHAR NOT NULL);
CREATE TABLE store.estimates(plan_id INTEGER NOT NULL, customer_id VARCHAR NOT NULL, lat DOUBLE, lon DOUBLE, days_present INTEGER NOT NULL, probability DOUBLE NOT NULL, service STRUCT(nominal DOUBLE, largest DOUBLE, smallest DOUBLE, sum_absolute DOUBLE, sum_squares DOUBLE), demand STRUCT(nominal DOUBLE, largest DOUBLE, smallest DOUBLE, sum_absolute DOUBLE, sum_squares DOUBLE), earliest STRUCT(nominal DOUBLE, largest DOUBLE, smallest DOUBLE, sum_absolute DOUBLE, sum_squares DOUBLE), latest STRUCT(nominal DOUBLE, largest DOUBLE, smallest DOUBLE, sum_absolute DOUBLE, sum_squares DOUBLE), worst_service DOUBLE NOT NULL, worst_demand DOUBLE NOT NULL, worst_earliest DOUBLE NOT NULL, worst_latest DOUBLE NOT NULL);
CREATE TABLE store.format("version" INTEGER, views_sha256 VARCHAR);
CREATE TABLE store.habits(plan_id INTEGER NOT NULL, customer_id VARCHAR NOT NULL, courier_id VARCHAR NOT NULL, start_minute DOUBLE NOT NULL, courier_price DOUBLE NOT NULL, time_price DOUBLE NOT NULL);
CREATE TABLE store.listings(load_id INTEGER NOT NULL, date DATE NOT NULL, request_id VARCHAR NOT NULL, version_load_id INTEGER, version_line INTEGER, is_after_the_day BOOLEAN NOT NULL);
CREATE TABLE store.loads(load_id INTEGER NOT NULL, run_id INTEGER NOT NULL, kind VARCHAR NOT NULL, file VARCHAR NOT NULL, sha256 VARCHAR NOT NULL, reading VARCHAR NOT NULL, rows_read INTEGER NOT NULL, rows_loaded INTEGER NOT NULL, rows_repeated INTEGER NOT NULL, rows_rejected INTEGER NOT NULL, undone_by INTEGER, only_updates BOOLEAN, unit VARCHAR, unit_kg DOUBLE, load_date DATE);
CREATE TABLE store.master_stops(plan_id INTEGER NOT NULL, courier_id VARCHAR NOT NULL, "sequence" INTEGER NOT NULL, customer_id VARCHAR NOT NULL, usual_start_minute DOUBLE NOT NULL, trip INTEGER);
CREATE TABLE store.moves(load_id INTEGER NOT NULL, date DATE NOT NULL, request_id VARCHAR NOT NULL, courier_id VARCHAR, after_id VARCHAR, is_first BOOLEAN NOT NULL, former_courier_id VARCHAR, former_after_id VARCHAR);
CREATE TABLE store.needs(plan_id INTEGER NOT NULL, day_kind VARCHAR NOT NULL, like_date DATE NOT NULL, requests INTEGER NOT NULL, unserved INTEGER NOT NULL, couriers INTEGER NOT NULL, courier_hours DOUBLE NOT NULL, kilometres DOUBLE);
CREATE TABLE store."plans"(plan_id INTEGER NOT NULL, "method" VARCHAR NOT NULL, uncertainty VARCHAR NOT NULL, start_date DATE NOT NULL, end_date DATE NOT NULL, history_start DATE NOT NULL, history_end DATE NOT NULL, history_days INTEGER NOT NULL, same_courier_target DOUBLE, newcomer_price DOUBLE, calibration STRUCT("days" INTEGER, price DOUBLE, is_reached BOOLEAN, same_courier_share DOUBLE, avoidable_minutes DOUBLE, free_avoidable_minutes DOUBLE), aim STRUCT(same_courier DOUBLE, arrival_shift DOUBLE, change_price DOUBLE, shift_price DOUBLE, highest_change_price DOUBLE, highest_shift_price DOUBLE), arrival_shift_minutes DOUBLE, is_shift_reached BOOLEAN, untimed_avoidable_minutes DOUBLE, traffic STRUCT(assumed VARCHAR, results INTEGER, legs INTEGER, "days" INTEGER, found STRUCT(factor DOUBLE, spread DOUBLE, common DOUBLE), factor_error DOUBLE));
CREATE TABLE store.rejected_rows(load_id INTEGER NOT NULL, line INTEGER NOT NULL, reason VARCHAR NOT NULL, row_as_read JSON NOT NULL);
CREATE TABLE store.requests(load_id INTEGER NOT NULL, line INTEGER NOT NULL, date DATE NOT NULL, request_id VARCHAR NOT NULL, customer_id VARCHAR NOT NULL, lat DOUBLE, lon DOUBLE, earliest TIME, latest TIME, service_minutes DOUBLE, demand DOUBLE, priority DOUBLE, pinned_to VARCHAR, skills VARCHAR[], served_by VARCHAR, served_order DOUBLE, served_at TIME, extra JSON, superseded_by INTEGER, batch INTEGER, planned_load_id INTEGER, planned_line INTEGER, carried_from DATE, carried_id VARCHAR, pickup DOUBLE, load_kind VARCHAR, demands MAP(VARCHAR, DOUBLE), pickups MAP(VARCHAR, DOUBLE), pair VARCHAR, ready_at TIME, further_windows STRUCT(earliest TIME, latest TIME)[], placed_address VARCHAR);
CREATE TABLE store.runs(run_id INTEGER NOT NULL, kind VARCHAR NOT NULL, status VARCHAR NOT NULL, started_at TIMESTAMP NOT NULL, finished_at TIMESTAMP, settings JSON NOT NULL, seed BIGINT NOT NULL, "version" VARCHAR NOT NULL, input_hashes JSON NOT NULL, timings JSON NOT NULL, message VARCHAR, date DATE, outcome VARCHAR, is_told BOOLEAN);
CREATE TABLE store.schedules(run_id INTEGER NOT NULL, date DATE NOT NULL, plan_id INTEGER, superseded_by INTEGER, clock_change_minute DOUBLE, clock_shift_minutes DOUBLE, courier_pressure DOUBLE, time_pressure DOUBLE, now_minute DOUBLE, copy_of INTEGER);
CREATE TABLE store.schedule_legs(run_id INTEGER NOT NULL, date DATE NOT NULL, courier_id VARCHAR NOT NULL, leg INTEGER NOT NULL, lons DOUBLE[] NOT NULL, lats DOUBLE[] NOT NULL);
CREATE TABLE store.schedule_reloads(run_id INTEGER NOT NULL, date DATE NOT NULL, courier_id VARCHAR NOT NULL, trip INTEGER NOT NULL, arrival_minute DOUBLE, start_minute DOUBLE, departure_minute DOUBLE, drive_minutes DOUBLE, wait_minutes DOUBLE, load_after DOUBLE, loads_after MAP(VARCHAR, DOUBLE));
CREATE TABLE store.schedule_routes(run_id INTEGER NOT NULL, date DATE NOT NULL, courier_id VARCHAR NOT NULL, depot_lat DOUBLE, depot_lon DOUBLE, stops INTEGER NOT NULL, start_minute DOUBLE NOT NULL, return_minute DOUBLE NOT NULL, drive_minutes DOUBLE NOT NULL, wait_minutes DOUBLE NOT NULL, late_minutes DOUBLE NOT NULL, "load" DOUBLE NOT NULL, break_start_minute DOUBLE, break_minutes DOUBLE NOT NULL, overtime_probability DOUBLE NOT NULL, kilometres DOUBLE, "cost" DOUBLE, trips INTEGER, end_lat DOUBLE, end_lon DOUBLE, "returns" BOOLEAN, peak_loads MAP(VARCHAR, DOUBLE), first_loads MAP(VARCHAR, DOUBLE), load_kind VARCHAR);
CREATE TABLE store.schedule_stops(run_id INTEGER NOT NULL, date DATE NOT NULL, courier_id VARCHAR NOT NULL, "sequence" INTEGER NOT NULL, load_id INTEGER NOT NULL, line INTEGER NOT NULL, arrival_minute DOUBLE NOT NULL, start_minute DOUBLE NOT NULL, departure_minute DOUBLE NOT NULL, drive_minutes DOUBLE NOT NULL, wait_minutes DOUBLE NOT NULL, late_minutes DOUBLE NOT NULL, on_time_probability DOUBLE NOT NULL, promised_from_minute DOUBLE NOT NULL, promised_until_minute DOUBLE NOT NULL, trip INTEGER, load_after DOUBLE, loads_after MAP(VARCHAR, DOUBLE), kilometres DOUBLE, is_fixed BOOLEAN);
CREATE TABLE store.service_times(plan_id INTEGER NOT NULL, customer_id VARCHAR NOT NULL, "minutes" DOUBLE[] NOT NULL);
CREATE TABLE store.unserved(run_id INTEGER NOT NULL, date DATE NOT NULL, load_id INTEGER NOT NULL, line INTEGER NOT NULL, reason VARCHAR NOT NULL, short_of VARCHAR);
CREATE TABLE store.validations(run_id INTEGER NOT NULL, "scope" VARCHAR NOT NULL, check_name VARCHAR NOT NULL, date DATE, observed DOUBLE NOT NULL, lowest_allowed DOUBLE, highest_allowed DOUBLE, passed BOOLEAN NOT NULL, message VARCHAR);
create or replace view runs as
select
    run_id, -- Counts up from 1.
    kind, -- The step: ingest, plan, schedule, backtest, cancel, move, release, absent, undo, forget, map or locate; or nightly, for the night around its steps.
    status, -- completed, failed or interrupted.
    started_at, -- When it started, in UTC.
    finished_at, -- When it ended, in UTC.
    epoch(finished_at - started_at) as seconds, -- How long it took.
    timings, -- Seconds for each of its tasks, as JSON.
    settings, -- All settings in force, as JSON.
    seed, -- The random seed.
    version, -- The version of rvrp.
    input_hashes, -- SHA-256 of each file whose rows it used, as JSON.
    message, -- Its warnings, or why it failed. For a night, only what someone must see to.
    date, -- For a night: the day that it worked for.
    outcome -- For a night: what it did, in words.
from store.runs

;
comment on view runs is 'One row per run of a step, and per night.';
comment on column runs."run_id" is 'Counts up from 1.';
comment on column runs."kind" is 'The step: ingest, plan, schedule, backtest, cancel, move, release, absent, undo, forget, map or locate; or nightly, for the night around its steps.';
comment on column runs."status" is 'completed, failed or interrupted.';
comment on column runs."started_at" is 'When it started, in UTC.';
comment on column runs."finished_at" is 'When it ended, in UTC.';
comment on column runs."seconds" is 'How long it took.';
comment on column runs."timings" is 'Seconds for each of its tasks, as JSON.';
comment on column runs."settings" is 'All settings in force, as JSON.';
comment on column runs."seed" is 'The random seed.';
comment on column runs."version" is 'The version of rvrp.';
comment on column runs."input_hashes" is 'SHA-256 of each file whose rows it used, as JSON.';
comment on column runs."message" is 'Its warnings, or why it failed. For a night, only what someone must see to.';
comment on column runs."date" is 'For a night: the day that it worked for.';
comment on column runs."outcome" is 'For a night: what it did, in words.';
create or replace view loads as
select
    load_id, -- Counts up from 1.
    run_id, -- The run that loaded it.
    kind, -- requests or couriers; or cancellation, carry-over, correction, erasure, move, release or absence.
    file, -- Its path when it was read, or what made the change.
    sha256, -- The hash of its bytes.
    rows_read, -- Loaded plus repeated plus rejected.
    rows_loaded, -- Rows accepted.
    rows_repeated, -- Exact copies of an earlier row of the file.
    rows_rejected, -- Rows in rejected_rows.
    undone_by -- The run that took it back.
from store.loads

;
comment on view loads is 'One row per file loaded, and per change that a command made.';
comment on column loads."load_id" is 'Counts up from 1.';
comment on column loads."run_id" is 'The run that loaded it.';
comment on column loads."kind" is 'requests or couriers; or cancellation, carry-over, correction, erasure, move, release or absence.';
comment on column loads."file" is 'Its path when it was read, or what made the change.';
comment on column loads."sha256" is 'The hash of its bytes.';
comment on column loads."rows_read" is 'Loaded plus repeated plus rejected.';
comment on column loads."rows_loaded" is 'Rows accepted.';
comment on column loads."rows_repeated" is 'Exact copies of an earlier row of the file.';
comment on column loads."rows_rejected" is 'Rows in rejected_rows.';
comment on column loads."undone_by" is 'The run that took it back.';
create or replace view all_runs.requests as
select
    requests.date, -- The day of service.
    requests.request_id, -- With date, the request's key.
    requests.customer_id, -- The customer.
    requests.lat, -- Latitude in degrees.
    requests.lon, -- Longitude in degrees.
    requests.earliest, -- Service starts no earlier than this.
    requests.latest, -- Starting after this is lateness.
    requests.service_minutes, -- Time at the stop; null where it is not known.
    requests.demand, -- Load, in the unit of the couriers' capacity.
    requests.priority, -- Higher is more important.
    requests.pinned_to, -- The courier who must serve it.
    requests.skills, -- What its courier must be able to do.
    requests.served_by, -- The courier who really served it.
    requests.served_order, -- Its place in that courier's real route.
    requests.served_at, -- When its service really started.
    requests.extra, -- The file's other columns, as JSON.
    loads.file, -- The file that it came from.
    requests.line, -- Its line in that file.
    loads.run_id, -- The run that loaded it.
    requests.carried_from, -- The day that left it unserved, if it was carried over.
    requests.pickup, -- Load that is collected here, in the unit of demand.
    requests.load_kind, -- What demand and pickup count, such as kg, if the header said.
    requests.demands, -- The other kinds of load to deliver, by name.
    requests.pickups, -- The other kinds of load to collect, by name.
    requests.pair, -- Shared with the request that this one's goods go to, or come from.
    requests.ready_at, -- Its goods are not loaded before this.
    requests.further_windows, -- The windows besides that from earliest to latest.
    requests.placed_address, -- The address by which it was placed, as in addresses; null if its row had coordinates.
    requests.superseded_by is null as is_current -- False once replaced or cancelled.
from store.requests
inner join store.loads using (load_id)

;
comment on view all_runs.requests is 'One row per accepted request. Superseded rows too.';
comment on column all_runs.requests."date" is 'The day of service.';
comment on column all_runs.requests."request_id" is 'With date, the request''s key.';
comment on column all_runs.requests."customer_id" is 'The customer.';
comment on column all_runs.requests."lat" is 'Latitude in degrees.';
comment on column all_runs.requests."lon" is 'Longitude in degrees.';
comment on column all_runs.requests."earliest" is 'Service starts no earlier than this.';
comment on column all_runs.requests."latest" is 'Starting after this is lateness.';
comment on column all_runs.requests."service_minutes" is 'Time at the stop; null where it is not known.';
comment on column all_runs.requests."demand" is 'Load, in the unit of the couriers'' capacity.';
comment on column all_runs.requests."priority" is 'Higher is more important.';
comment on column all_runs.requests."pinned_to" is 'The courier who must serve it.';
comment on column all_runs.requests."skills" is 'What its courier must be able to do.';
comment on column all_runs.requests."served_by" is 'The courier who really served it.';
comment on column all_runs.requests."served_order" is 'Its place in that courier''s real route.';
comment on column all_runs.requests."served_at" is 'When its service really started.';
comment on column all_runs.requests."extra" is 'The file''s other columns, as JSON.';
comment on column all_runs.requests."file" is 'The file that it came from.';
comment on column all_runs.requests."line" is 'Its line in that file.';
comment on column all_runs.requests."run_id" is 'The run that loaded it.';
comment on column all_runs.requests."carried_from" is 'The day that left it unserved, if it was carried over.';
comment on column all_runs.requests."pickup" is 'Load that is collected here, in the unit of demand.';
comment on column all_runs.requests."load_kind" is 'What demand and pickup count, such as kg, if the header said.';
comment on column all_runs.requests."demands" is 'The other kinds of load to deliver, by name.';
comment on column all_runs.requests."pickups" is 'The other kinds of load to collect, by name.';
comment on column all_runs.requests."pair" is 'Shared with the request that this one''s goods go to, or come from.';
comment on column all_runs.requests."ready_at" is 'Its goods are not loaded before this.';
comment on column all_runs.requests."further_windows" is 'The windows besides that from earliest to latest.';
comment on column all_runs.requests."placed_address" is 'The address by which it was placed, as in addresses; null if its row had coordinates.';
comment on column all_runs.requests."is_current" is 'False once replaced or cancelled.';
create or replace view requests as
select "date", "request_id", "customer_id", "lat", "lon", "earliest", "latest", "service_minutes", "demand", "priority", "pinned_to", "skills", "served_by", "served_order", "served_at", "extra", "file", "line", "run_id", "carried_from", "pickup", "load_kind", "demands", "pickups", "pair", "ready_at", "further_windows", "placed_address" from all_runs.requests where is_current
;
comment on view requests is 'One row per accepted request.';
comment on column requests."date" is 'The day of service.';
comment on column requests."request_id" is 'With date, the request''s key.';
comment on column requests."customer_id" is 'The customer.';
comment on column requests."lat" is 'Latitude in degrees.';
comment on column requests."lon" is 'Longitude in degrees.';
comment on column requests."earliest" is 'Service starts no earlier than this.';
comment on column requests."latest" is 'Starting after this is lateness.';
comment on column requests."service_minutes" is 'Time at the stop; null where it is not known.';
comment on column requests."demand" is 'Load, in the unit of the couriers'' capacity.';
comment on column requests."priority" is 'Higher is more important.';
comment on column requests."pinned_to" is 'The courier who must serve it.';
comment on column requests."skills" is 'What its courier must be able to do.';
comment on column requests."served_by" is 'The courier who really served it.';
comment on column requests."served_order" is 'Its place in that courier''s real route.';
comment on column requests."served_at" is 'When its service really started.';
comment on column requests."extra" is 'The file''s other columns, as JSON.';
comment on column requests."file" is 'The file that it came from.';
comment on column requests."line" is 'Its line in that file.';
comment on column requests."run_id" is 'The run that loaded it.';
comment on column requests."carried_from" is 'The day that left it unserved, if it was carried over.';
comment on column requests."pickup" is 'Load that is collected here, in the unit of demand.';
comment on column requests."load_kind" is 'What demand and pickup count, such as kg, if the header said.';
comment on column requests."demands" is 'The other kinds of load to deliver, by name.';
comment on column requests."pickups" is 'The other kinds of load to collect, by name.';
comment on column requests."pair" is 'Shared with the request that this one''s goods go to, or come from.';
comment on column requests."ready_at" is 'Its goods are not loaded before this.';
comment on column requests."further_windows" is 'The windows besides that from earliest to latest.';
comment on column requests."placed_address" is 'The address by which it was placed, as in addresses; null if its row had coordinates.';
create or replace view all_runs.couriers as
select
    couriers.courier_id, -- The courier.
    couriers.depot_lat, -- Latitude of the depot in degrees.
    couriers.depot_lon, -- Longitude of the depot in degrees.
    couriers.shift_start, -- The earliest that the courier leaves the depot.
    couriers.shift_end, -- When the courier must be back.
    couriers.capacity, -- The most that a route may carry, in the unit of the demands; null for no limit.
    couriers.depot_id, -- The depot's name in a matrix file; null stands for depot.
    couriers.skills, -- What the courier is able to do.
    couriers.weekdays, -- The working days, with Monday as 1; null for all.
    couriers.days_off, -- Dates on which the courier does not work.
    couriers.break_minutes, -- The length of the daily break.
    couriers.break_earliest, -- The break starts no earlier than this.
    couriers.break_latest, -- The break ends no later than this.
    couriers.extra, -- The file's other columns, as JSON.
    loads.run_id, -- The run that loaded it.
    couriers.load_kind, -- What capacity counts, such as kg, if the header said.
    couriers.capacities, -- The limits for other kinds of load, by name.
    couriers.max_trips, -- The most trips from the depot in a day; null for one.
    couriers.reload_minutes, -- Time at the depot between two trips.
    couriers.end_lat, -- Latitude of the route's end; null for the depot.
    couriers.end_lon, -- Longitude of the route's end.
    couriers.end_id, -- The end's name in a matrix file, or a depot_id.
    couriers."returns", -- False if the route ends at its last stop.
    couriers.max_duty_minutes, -- The longest time from leaving to the route's end; null for no limit.
    couriers.max_stops, -- The most stops in a day; null for no limit.
    couriers.fixed_cost, -- The cost of a day with any stop.
    couriers.cost_per_km, -- The cost of a kilometre.
    couriers.cost_per_hour, -- The cost of an hour of duty.
    couriers.speed_factor, -- 0.5 is half as fast as the travel times; null for 1.
    couriers.superseded_by is null as is_current -- False once a later couriers file is loaded.
from (
-- Every version of a courier, with the capacity in the orders' unit where both are weights.
select couriers.* replace (
    coalesce(round(capacity * nullif(loads.unit_kg / orders.unit_kg, 1), 9), capacity) as capacity,
    if(load_kind = loads.unit and loads.unit_kg * orders.unit_kg > 0, orders.unit, load_kind) as load_kind
)
from store.couriers
inner join store.loads using (load_id)
left join (
-- The unit of all demands: the first that a header named.
select unit, unit_kg
from store.loads
where kind = 'requests' and undone_by is null and unit is not null
order by unit_kg is null, load_id
limit 1
) as orders on true
) as couriers
inner join store.loads using (load_id)

;
comment on view all_runs.couriers is 'One row per courier, or several if its weekdays differ in their hours or rules. Superseded rows too.';
comment on column all_runs.couriers."courier_id" is 'The courier.';
comment on column all_runs.couriers."depot_lat" is 'Latitude of the depot in degrees.';
comment on column all_runs.couriers."depot_lon" is 'Longitude of the depot in degrees.';
comment on column all_runs.couriers."shift_start" is 'The earliest that the courier leaves the depot.';
comment on column all_runs.couriers."shift_end" is 'When the courier must be back.';
comment on column all_runs.couriers."capacity" is 'The most that a route may carry, in the unit of the demands; null for no limit.';
comment on column all_runs.couriers."depot_id" is 'The depot''s name in a matrix file; null stands for depot.';
comment on column all_runs.couriers."skills" is 'What the courier is able to do.';
comment on column all_runs.couriers."weekdays" is 'The working days, with Monday as 1; null for all.';
comment on column all_runs.couriers."days_off" is 'Dates on which the courier does not work.';
comment on column all_runs.couriers."break_minutes" is 'The length of the daily break.';
comment on column all_runs.couriers."break_earliest" is 'The break starts no earlier than this.';
comment on column all_runs.couriers."break_latest" is 'The break ends no later than this.';
comment on column all_runs.couriers."extra" is 'The file''s other columns, as JSON.';
comment on column all_runs.couriers."run_id" is 'The run that loaded it.';
comment on column all_runs.couriers."load_kind" is 'What capacity counts, such as kg, if the header said.';
comment on column all_runs.couriers."capacities" is 'The limits for other kinds of load, by name.';
comment on column all_runs.couriers."max_trips" is 'The most trips from the depot in a day; null for one.';
comment on column all_runs.couriers."reload_minutes" is 'Time at the depot between two trips.';
comment on column all_runs.couriers."end_lat" is 'Latitude of the route''s end; null for the depot.';
comment on column all_runs.couriers."end_lon" is 'Longitude of the route''s end.';
comment on column all_runs.couriers."end_id" is 'The end''s name in a matrix file, or a depot_id.';
comment on column all_runs.couriers."returns" is 'False if the route ends at its last stop.';
comment on column all_runs.couriers."max_duty_minutes" is 'The longest time from leaving to the route''s end; null for no limit.';
comment on column all_runs.couriers."max_stops" is 'The most stops in a day; null for no limit.';
comment on column all_runs.couriers."fixed_cost" is 'The cost of a day with any stop.';
comment on column all_runs.couriers."cost_per_km" is 'The cost of a kilometre.';
comment on column all_runs.couriers."cost_per_hour" is 'The cost of an hour of duty.';
comment on column all_runs.couriers."speed_factor" is '0.5 is half as fast as the travel times; null for 1.';
comment on column all_runs.couriers."is_current" is 'False once a later couriers file is loaded.';
create or replace view couriers as
select "courier_id", "depot_lat", "depot_lon", "shift_start", "shift_end", "capacity", "depot_id", "skills", "weekdays", "days_off", "break_minutes", "break_earliest", "break_latest", "extra", "run_id", "load_kind", "capacities", "max_trips", "reload_minutes", "end_lat", "end_lon", "end_id", "returns", "max_duty_minutes", "max_stops", "fixed_cost", "cost_per_km", "cost_per_hour", "speed_factor" from all_runs.couriers where is_current
;
comment on view couriers is 'One row per courier, or several if its weekdays differ in their hours or rules.';
comment on column couriers."courier_id" is 'The courier.';
comment on column couriers."depot_lat" is 'Latitude of the depot in degrees.';
comment on column couriers."depot_lon" is 'Longitude of the depot in degrees.';
comment on column couriers."shift_start" is 'The earliest that the courier leaves the depot.';
comment on column couriers."shift_end" is 'When the courier must be back.';
comment on column couriers."capacity" is 'The most that a route may carry, in the unit of the demands; null for no limit.';
comment on column couriers."depot_id" is 'The depot''s name in a matrix file; null stands for depot.';
comment on column couriers."skills" is 'What the courier is able to do.';
comment on column couriers."weekdays" is 'The working days, with Monday as 1; null for all.';
comment on column couriers."days_off" is 'Dates on which the courier does not work.';
comment on column couriers."break_minutes" is 'The length of the daily break.';
comment on column couriers."break_earliest" is 'The break starts no earlier than this.';
comment on column couriers."break_latest" is 'The break ends no later than this.';
comment on column couriers."extra" is 'The file''s other columns, as JSON.';
comment on column couriers."run_id" is 'The run that loaded it.';
comment on column couriers."load_kind" is 'What capacity counts, such as kg, if the header said.';
comment on column couriers."capacities" is 'The limits for other kinds of load, by name.';
comment on column couriers."max_trips" is 'The most trips from the depot in a day; null for one.';
comment on column couriers."reload_minutes" is 'Time at the depot between two trips.';
comment on column couriers."end_lat" is 'Latitude of the route''s end; null for the depot.';
comment on column couriers."end_lon" is 'Longitude of the route''s end.';
comment on column couriers."end_id" is 'The end''s name in a matrix file, or a depot_id.';
comment on column couriers."returns" is 'False if the route ends at its last stop.';
comment on column couriers."max_duty_minutes" is 'The longest time from leaving to the route''s end; null for no limit.';
comment on column couriers."max_stops" is 'The most stops in a day; null for no limit.';
comment on column couriers."fixed_cost" is 'The cost of a day with any stop.';
comment on column couriers."cost_per_km" is 'The cost of a kilometre.';
comment on column couriers."cost_per_hour" is 'The cost of an hour of duty.';
comment on column couriers."speed_factor" is '0.5 is half as fast as the travel times; null for 1.';
create or replace view all_runs.rejected_rows as
with latest_loads as (
    select max(load_id) as load_id from store.loads where undone_by is null group by kind, sha256
)

select
    loads.file, -- The file.
    rejected_rows.line, -- The line on which the row starts; in Parquet, the row's number.
    rejected_rows.reason, -- What is wrong, and what is expected.
    rejected_rows.row_as_read, -- Its cells under their headers, as JSON.
    loads.kind, -- requests or couriers.
    loads.run_id, -- The run that read it.
    loads.load_id in (from latest_loads) as is_current -- False once the same file is read again, or its load is undone.
from store.rejected_rows
inner join store.loads using (load_id)

;
comment on view all_runs.rejected_rows is 'One row per row of an input file that was refused, or is marked as cancelled or inactive. Superseded rows too.';
comment on column all_runs.rejected_rows."file" is 'The file.';
comment on column all_runs.rejected_rows."line" is 'The line on which the row starts; in Parquet, the row''s number.';
comment on column all_runs.rejected_rows."reason" is 'What is wrong, and what is expected.';
comment on column all_runs.rejected_rows."row_as_read" is 'Its cells under their headers, as JSON.';
comment on column all_runs.rejected_rows."kind" is 'requests or couriers.';
comment on column all_runs.rejected_rows."run_id" is 'The run that read it.';
comment on column all_runs.rejected_rows."is_current" is 'False once the same file is read again, or its load is undone.';
create or replace view rejected_rows as
select "file", "line", "reason", "row_as_read", "kind", "run_id" from all_runs.rejected_rows where is_current
;
comment on view rejected_rows is 'One row per row of an input file that was refused, or is marked as cancelled or inactive.';
comment on column rejected_rows."file" is 'The file.';
comment on column rejected_rows."line" is 'The line on which the row starts; in Parquet, the row''s number.';
comment on column rejected_rows."reason" is 'What is wrong, and what is expected.';
comment on column rejected_rows."row_as_read" is 'Its cells under their headers, as JSON.';
comment on column rejected_rows."kind" is 'requests or couriers.';
comment on column rejected_rows."run_id" is 'The run that read it.';
create or replace view validations as
select
    run_id, -- The run that judged it.
    scope, -- history, before planning, or day, before scheduling.
    check_name, -- The check.
    date, -- The day judged; null for a check of the whole history.
    observed, -- The value found.
    lowest_allowed, -- Its lower limit.
    highest_allowed, -- Its upper limit.
    passed, -- Whether it lies within them.
    message -- The finding, in words.
from store.validations

;
comment on view validations is 'One row per run, check and day judged by Great Expectations.';
comment on column validations."run_id" is 'The run that judged it.';
comment on column validations."scope" is 'history, before planning, or day, before scheduling.';
comment on column validations."check_name" is 'The check.';
comment on column validations."date" is 'The day judged; null for a check of the whole history.';
comment on column validations."observed" is 'The value found.';
comment on column validations."lowest_allowed" is 'Its lower limit.';
comment on column validations."highest_allowed" is 'Its upper limit.';
comment on column validations."passed" is 'Whether it lies within them.';
comment on column validations."message" is 'The finding, in words.';
create or replace view addresses as
with looked_up as (
    select
        addresses.*,
        kind,
        file,
        -- A customer who is named by the place gets another name when the place changes.
        if(regexp_full_match(customer_id, '-?[0-9.]+,-?[0-9.]+'), null, customer_id) as named
    from store.addresses
    inner join store.loads using (load_id)
    where undone_by is null
),

latest as (
    from looked_up
    qualify
        row_number() over (partition by address, named, kind = 'couriers' order by load_id desc, line desc) = 1
        and (
            named is not null
            or kind = 'couriers'
            or (load_id, line) = max(if(kind <> 'couriers', (load_id, line), null)) over (partition by address)
        )
)

select
    customer_id, -- The customer; null for a depot, and for an address that is nobody's yet.
    address, -- As the file has it, in one line.
    lat, -- Latitude in degrees; null if it has no place.
    lon, -- Longitude in degrees.
    quality, -- exact; close if the spelling or the like differs; rough; or, with no place, ambiguous or unknown.
    quality not in ('exact', 'close') as is_flagged, -- True if someone should look at it.
    source, -- correction, known, map or geocoder.
    matched, -- The address as that source has it.
    note, -- What was assumed, or why it has no place.
    candidates, -- For one with no place, the nearest addresses, each with its latitude and longitude.
    file, -- The file that last had it, or rvrp locate.
    if(kind = 'correction', null, line) as line -- Its first line in that file.
from latest

;
comment on view addresses is 'One row per customer and address that was looked up, with its latest match.';
comment on column addresses."customer_id" is 'The customer; null for a depot, and for an address that is nobody''s yet.';
comment on column addresses."address" is 'As the file has it, in one line.';
comment on column addresses."lat" is 'Latitude in degrees; null if it has no place.';
comment on column addresses."lon" is 'Longitude in degrees.';
comment on column addresses."quality" is 'exact; close if the spelling or the like differs; rough; or, with no place, ambiguous or unknown.';
comment on column addresses."is_flagged" is 'True if someone should look at it.';
comment on column addresses."source" is 'correction, known, map or geocoder.';
comment on column addresses."matched" is 'The address as that source has it.';
comment on column addresses."note" is 'What was assumed, or why it has no place.';
comment on column addresses."candidates" is 'For one with no place, the nearest addresses, each with its latitude and longitude.';
comment on column addresses."file" is 'The file that last had it, or rvrp locate.';
comment on column addresses."line" is 'Its first line in that file.';
create or replace view all_runs.plans as
select
    plan_id, -- The plan.
    method, -- The plan.method that made it.
    uncertainty, -- The uncertainty set of its worst cases.
    start_date, -- The first day of its horizon.
    end_date, -- The last day of its horizon.
    history_start, -- The first day that it learnt from.
    history_end, -- The last day that it learnt from.
    history_days, -- The operating days that it learnt from.
    same_courier_target, -- plan.same_courier, for the search method.
    calibration.price as courier_price_minutes, -- The price found for a regular's going to another courier and coming back.
    calibration.days as held_out_days, -- The past days on which it was found.
    calibration.is_reached as is_target_reached, -- False if they missed the target even near the highest price.
    calibration.same_courier_share as held_out_same_courier_share, -- Their same-courier share.
    calibration.avoidable_minutes as held_out_avoidable_minutes, -- Their avoidable minutes a day.
    calibration.free_avoidable_minutes as held_out_free_minutes, -- The same with consistency off.
    plan_id as run_id, -- The run that made it.
    plan_id = max(plan_id) over () as is_current, -- True for the plan made last.
    nullif(aim.arrival_shift, 0) as arrival_shift_target, -- plan.arrival_shift, if one was asked for.
    arrival_shift_minutes as held_out_arrival_shift_minutes, -- The held-out days' arrival shift.
    if(aim.arrival_shift > 0, is_shift_reached, null) as is_shift_reached, -- False if that missed its target even near the highest price.
    calibration.avoidable_minutes - untimed_avoidable_minutes as arrival_shift_cost_minutes, -- The avoidable minutes a day that asking for it added.
    aim.change_price as change_price_minutes, -- The price of a visit by another courier than the last, before feedback.
    aim.shift_price * 60 as shift_price_minutes -- Likewise, of starting an hour away from the last visit's time.
from store.plans

;
comment on view all_runs.plans is 'One row per master plan. Superseded rows too.';
comment on column all_runs.plans."plan_id" is 'The plan.';
comment on column all_runs.plans."method" is 'The plan.method that made it.';
comment on column all_runs.plans."uncertainty" is 'The uncertainty set of its worst cases.';
comment on column all_runs.plans."start_date" is 'The first day of its horizon.';
comment on column all_runs.plans."end_date" is 'The last day of its horizon.';
comment on column all_runs.plans."history_start" is 'The first day that it learnt from.';
comment on column all_runs.plans."history_end" is 'The last day that it learnt from.';
comment on column all_runs.plans."history_days" is 'The operating days that it learnt from.';
comment on column all_runs.plans."same_courier_target" is 'plan.same_courier, for the search method.';
comment on column all_runs.plans."courier_price_minutes" is 'The price found for a regular''s going to another courier and coming back.';
comment on column all_runs.plans."held_out_days" is 'The past days on which it was found.';
comment on column all_runs.plans."is_target_reached" is 'False if they missed the target even near the highest price.';
comment on column all_runs.plans."held_out_same_courier_share" is 'Their same-courier share.';
comment on column all_runs.plans."held_out_avoidable_minutes" is 'Their avoidable minutes a day.';
comment on column all_runs.plans."held_out_free_minutes" is 'The same with consistency off.';
comment on column all_runs.plans."run_id" is 'The run that made it.';
comment on column all_runs.plans."is_current" is 'True for the plan made last.';
comment on column all_runs.plans."arrival_shift_target" is 'plan.arrival_shift, if one was asked for.';
comment on column all_runs.plans."held_out_arrival_shift_minutes" is 'The held-out days'' arrival shift.';
comment on column all_runs.plans."is_shift_reached" is 'False if that missed its target even near the highest price.';
comment on column all_runs.plans."arrival_shift_cost_minutes" is 'The avoidable minutes a day that asking for it added.';
comment on column all_runs.plans."change_price_minutes" is 'The price of a visit by another courier than the last, before feedback.';
comment on column all_runs.plans."shift_price_minutes" is 'Likewise, of starting an hour away from the last visit''s time.';
create or replace view plans as
select "plan_id", "method", "uncertainty", "start_date", "end_date", "history_start", "history_end", "history_days", "same_courier_target", "courier_price_minutes", "held_out_days", "is_target_reached", "held_out_same_courier_share", "held_out_avoidable_minutes", "held_out_free_minutes", "run_id", "arrival_shift_target", "held_out_arrival_shift_minutes", "is_shift_reached", "arrival_shift_cost_minutes", "change_price_minutes", "shift_price_minutes" from all_runs.plans where is_current
;
comment on view plans is 'One row per master plan.';
comment on column plans."plan_id" is 'The plan.';
comment on column plans."method" is 'The plan.method that made it.';
comment on column plans."uncertainty" is 'The uncertainty set of its worst cases.';
comment on column plans."start_date" is 'The first day of its horizon.';
comment on column plans."end_date" is 'The last day of its horizon.';
comment on column plans."history_start" is 'The first day that it learnt from.';
comment on column plans."history_end" is 'The last day that it learnt from.';
comment on column plans."history_days" is 'The operating days that it learnt from.';
comment on column plans."same_courier_target" is 'plan.same_courier, for the search method.';
comment on column plans."courier_price_minutes" is 'The price found for a regular''s going to another courier and coming back.';
comment on column plans."held_out_days" is 'The past days on which it was found.';
comment on column plans."is_target_reached" is 'False if they missed the target even near the highest price.';
comment on column plans."held_out_same_courier_share" is 'Their same-courier share.';
comment on column plans."held_out_avoidable_minutes" is 'Their avoidable minutes a day.';
comment on column plans."held_out_free_minutes" is 'The same with consistency off.';
comment on column plans."run_id" is 'The run that made it.';
comment on column plans."arrival_shift_target" is 'plan.arrival_shift, if one was asked for.';
comment on column plans."held_out_arrival_shift_minutes" is 'The held-out days'' arrival shift.';
comment on column plans."is_shift_reached" is 'False if that missed its target even near the highest price.';
comment on column plans."arrival_shift_cost_minutes" is 'The avoidable minutes a day that asking for it added.';
comment on column plans."change_price_minutes" is 'The price of a visit by another courier than the last, before feedback.';
comment on column plans."shift_price_minutes" is 'Likewise, of starting an hour away from the last visit''s time.';
create or replace view all_runs.customer_estimates as
select
    plan_id, -- The plan.
    customer_id, -- The customer.
    lat, -- Latitude when last seen.
    lon, -- Longitude when last seen.
    days_present, -- Days with a request.
    probability, -- Days present over operating days.
    service.nominal as nominal_service_minutes, -- Mean service time of a day present.
    sqrt(service.sum_squares / days_present) as service_deviation_minutes, -- Its standard deviation.
    worst_service as worst_service_minutes, -- Its worst case.
    demand.nominal as nominal_demand, -- Mean demand of a day present.
    sqrt(demand.sum_squares / days_present) as demand_deviation, -- Its standard deviation.
    worst_demand, -- Its worst case.
    (time '00:00' + to_seconds(round((earliest.nominal) * 60))) as nominal_earliest, -- Mean earliest start, within working hours.
    sqrt(earliest.sum_squares / days_present) as earliest_deviation_minutes, -- Its standard deviation.
    (time '00:00' + to_seconds(round((least(worst_earliest, earliest.nominal + 720)) * 60))) as worst_earliest, -- Its worst case, shown up to 12 hours later.
    (time '00:00' + to_seconds(round((latest.nominal) * 60))) as nominal_latest, -- Mean latest start, within working hours.
    sqrt(latest.sum_squares / days_present) as latest_deviation_minutes, -- Its standard deviation.
    (time '00:00' + to_seconds(round((worst_latest) * 60))) as worst_latest, -- Its worst case.
    plans.run_id, -- The run that made the plan.
    plans.is_current -- True for the plan made last.
from store.estimates
inner join all_runs.plans using (plan_id)

;
comment on view all_runs.customer_estimates is 'One row per plan and customer in its history. Superseded rows too.';
comment on column all_runs.customer_estimates."plan_id" is 'The plan.';
comment on column all_runs.customer_estimates."customer_id" is 'The customer.';
comment on column all_runs.customer_estimates."lat" is 'Latitude when last seen.';
comment on column all_runs.customer_estimates."lon" is 'Longitude when last seen.';
comment on column all_runs.customer_estimates."days_present" is 'Days with a request.';
comment on column all_runs.customer_estimates."probability" is 'Days present over operating days.';
comment on column all_runs.customer_estimates."nominal_service_minutes" is 'Mean service time of a day present.';
comment on column all_runs.customer_estimates."service_deviation_minutes" is 'Its standard deviation.';
comment on column all_runs.customer_estimates."worst_service_minutes" is 'Its worst case.';
comment on column all_runs.customer_estimates."nominal_demand" is 'Mean demand of a day present.';
comment on column all_runs.customer_estimates."demand_deviation" is 'Its standard deviation.';
comment on column all_runs.customer_estimates."worst_demand" is 'Its worst case.';
comment on column all_runs.customer_estimates."nominal_earliest" is 'Mean earliest start, within working hours.';
comment on column all_runs.customer_estimates."earliest_deviation_minutes" is 'Its standard deviation.';
comment on column all_runs.customer_estimates."worst_earliest" is 'Its worst case, shown up to 12 hours later.';
comment on column all_runs.customer_estimates."nominal_latest" is 'Mean latest start, within working hours.';
comment on column all_runs.customer_estimates."latest_deviation_minutes" is 'Its standard deviation.';
comment on column all_runs.customer_estimates."worst_latest" is 'Its worst case.';
comment on column all_runs.customer_estimates."run_id" is 'The run that made the plan.';
comment on column all_runs.customer_estimates."is_current" is 'True for the plan made last.';
create or replace view customer_estimates as
select "plan_id", "customer_id", "lat", "lon", "days_present", "probability", "nominal_service_minutes", "service_deviation_minutes", "worst_service_minutes", "nominal_demand", "demand_deviation", "worst_demand", "nominal_earliest", "earliest_deviation_minutes", "worst_earliest", "nominal_latest", "latest_deviation_minutes", "worst_latest", "run_id" from all_runs.customer_estimates where is_current
;
comment on view customer_estimates is 'One row per plan and customer in its history.';
comment on column customer_estimates."plan_id" is 'The plan.';
comment on column customer_estimates."customer_id" is 'The customer.';
comment on column customer_estimates."lat" is 'Latitude when last seen.';
comment on column customer_estimates."lon" is 'Longitude when last seen.';
comment on column customer_estimates."days_present" is 'Days with a request.';
comment on column customer_estimates."probability" is 'Days present over operating days.';
comment on column customer_estimates."nominal_service_minutes" is 'Mean service time of a day present.';
comment on column customer_estimates."service_deviation_minutes" is 'Its standard deviation.';
comment on column customer_estimates."worst_service_minutes" is 'Its worst case.';
comment on column customer_estimates."nominal_demand" is 'Mean demand of a day present.';
comment on column customer_estimates."demand_deviation" is 'Its standard deviation.';
comment on column customer_estimates."worst_demand" is 'Its worst case.';
comment on column customer_estimates."nominal_earliest" is 'Mean earliest start, within working hours.';
comment on column customer_estimates."earliest_deviation_minutes" is 'Its standard deviation.';
comment on column customer_estimates."worst_earliest" is 'Its worst case, shown up to 12 hours later.';
comment on column customer_estimates."nominal_latest" is 'Mean latest start, within working hours.';
comment on column customer_estimates."latest_deviation_minutes" is 'Its standard deviation.';
comment on column customer_estimates."worst_latest" is 'Its worst case.';
comment on column customer_estimates."run_id" is 'The run that made the plan.';
create or replace view all_runs.master_stops as
select
    plan_id, -- The plan.
    master_stops.courier_id, -- The courier.
    master_stops.sequence, -- The position, from 1.
    customer_id, -- The customer.
    (time '00:00' + to_seconds(round((master_stops.usual_start_minute) * 60))) as usual_time, -- When service usually starts; for two-phase, in the worst case.
    estimates.probability, -- The customer's share of days with a request.
    estimates.lat, -- Latitude in degrees.
    estimates.lon, -- Longitude in degrees.
    plans.run_id, -- The run that made the plan.
    plans.is_current, -- True for the plan made last.
    master_stops.trip -- The trip from the depot, from 1.
from store.master_stops
inner join store.estimates using (plan_id, customer_id)
inner join all_runs.plans using (plan_id)

;
comment on view all_runs.master_stops is 'One row per plan, courier and position in the master route. Superseded rows too.';
comment on column all_runs.master_stops."plan_id" is 'The plan.';
comment on column all_runs.master_stops."courier_id" is 'The courier.';
comment on column all_runs.master_stops."sequence" is 'The position, from 1.';
comment on column all_runs.master_stops."customer_id" is 'The customer.';
comment on column all_runs.master_stops."usual_time" is 'When service usually starts; for two-phase, in the worst case.';
comment on column all_runs.master_stops."probability" is 'The customer''s share of days with a request.';
comment on column all_runs.master_stops."lat" is 'Latitude in degrees.';
comment on column all_runs.master_stops."lon" is 'Longitude in degrees.';
comment on column all_runs.master_stops."run_id" is 'The run that made the plan.';
comment on column all_runs.master_stops."is_current" is 'True for the plan made last.';
comment on column all_runs.master_stops."trip" is 'The trip from the depot, from 1.';
create or replace view master_stops as
select "plan_id", "courier_id", "sequence", "customer_id", "usual_time", "probability", "lat", "lon", "run_id", "trip" from all_runs.master_stops where is_current
;
comment on view master_stops is 'One row per plan, courier and position in the master route.';
comment on column master_stops."plan_id" is 'The plan.';
comment on column master_stops."courier_id" is 'The courier.';
comment on column master_stops."sequence" is 'The position, from 1.';
comment on column master_stops."customer_id" is 'The customer.';
comment on column master_stops."usual_time" is 'When service usually starts; for two-phase, in the worst case.';
comment on column master_stops."probability" is 'The customer''s share of days with a request.';
comment on column master_stops."lat" is 'Latitude in degrees.';
comment on column master_stops."lon" is 'Longitude in degrees.';
comment on column master_stops."run_id" is 'The run that made the plan.';
comment on column master_stops."trip" is 'The trip from the depot, from 1.';
create or replace view all_runs.usual_couriers as
select
    plan_id, -- The plan.
    customer_id, -- The customer.
    habits.courier_id, -- The usual courier.
    if(habits.time_price > 0, (time '00:00' + to_seconds(round((habits.start_minute) * 60))), null) as usual_time, -- When service usually starts.
    habits.courier_price as courier_price_minutes, -- About what another courier must save to take the visit, for the change and the change back.
    habits.time_price * 60 as hour_price_minutes, -- Likewise, to move the visit by an hour.
    estimates.lat, -- Latitude in degrees.
    estimates.lon, -- Longitude in degrees.
    plans.run_id, -- The run that made the plan.
    plans.is_current -- True for the plan made last.
from store.habits
inner join store.estimates using (plan_id, customer_id)
inner join all_runs.plans using (plan_id)

;
comment on view all_runs.usual_couriers is 'One row per search plan and customer in its history. A new address follows the nearest of them. Superseded rows too.';
comment on column all_runs.usual_couriers."plan_id" is 'The plan.';
comment on column all_runs.usual_couriers."customer_id" is 'The customer.';
comment on column all_runs.usual_couriers."courier_id" is 'The usual courier.';
comment on column all_runs.usual_couriers."usual_time" is 'When service usually starts.';
comment on column all_runs.usual_couriers."courier_price_minutes" is 'About what another courier must save to take the visit, for the change and the change back.';
comment on column all_runs.usual_couriers."hour_price_minutes" is 'Likewise, to move the visit by an hour.';
comment on column all_runs.usual_couriers."lat" is 'Latitude in degrees.';
comment on column all_runs.usual_couriers."lon" is 'Longitude in degrees.';
comment on column all_runs.usual_couriers."run_id" is 'The run that made the plan.';
comment on column all_runs.usual_couriers."is_current" is 'True for the plan made last.';
create or replace view usual_couriers as
select "plan_id", "customer_id", "courier_id", "usual_time", "courier_price_minutes", "hour_price_minutes", "lat", "lon", "run_id" from all_runs.usual_couriers where is_current
;
comment on view usual_couriers is 'One row per search plan and customer in its history. A new address follows the nearest of them.';
comment on column usual_couriers."plan_id" is 'The plan.';
comment on column usual_couriers."customer_id" is 'The customer.';
comment on column usual_couriers."courier_id" is 'The usual courier.';
comment on column usual_couriers."usual_time" is 'When service usually starts.';
comment on column usual_couriers."courier_price_minutes" is 'About what another courier must save to take the visit, for the change and the change back.';
comment on column usual_couriers."hour_price_minutes" is 'Likewise, to move the visit by an hour.';
comment on column usual_couriers."lat" is 'Latitude in degrees.';
comment on column usual_couriers."lon" is 'Longitude in degrees.';
comment on column usual_couriers."run_id" is 'The run that made the plan.';
create or replace view all_runs.horizon_needs as
select
    plan_id, -- The plan.
    needs.day_kind, -- typical is the median day by service time, and busy the 90th percentile.
    needs.like_date, -- That past day.
    needs.requests, -- Its requests.
    needs.unserved, -- Those that did not fit.
    needs.couriers, -- Couriers with at least one stop.
    needs.courier_hours, -- Duty time, over all routes.
    needs.kilometres, -- Along the routes; null where travel has no distances.
    plans.run_id, -- The run that made the plan.
    plans.is_current -- True for the plan made last.
from store.needs
inner join all_runs.plans using (plan_id)

;
comment on view all_runs.horizon_needs is 'One row per plan and kind of day: what the plan takes on such a day of its history. Superseded rows too.';
comment on column all_runs.horizon_needs."plan_id" is 'The plan.';
comment on column all_runs.horizon_needs."day_kind" is 'typical is the median day by service time, and busy the 90th percentile.';
comment on column all_runs.horizon_needs."like_date" is 'That past day.';
comment on column all_runs.horizon_needs."requests" is 'Its requests.';
comment on column all_runs.horizon_needs."unserved" is 'Those that did not fit.';
comment on column all_runs.horizon_needs."couriers" is 'Couriers with at least one stop.';
comment on column all_runs.horizon_needs."courier_hours" is 'Duty time, over all routes.';
comment on column all_runs.horizon_needs."kilometres" is 'Along the routes; null where travel has no distances.';
comment on column all_runs.horizon_needs."run_id" is 'The run that made the plan.';
comment on column all_runs.horizon_needs."is_current" is 'True for the plan made last.';
create or replace view horizon_needs as
select "plan_id", "day_kind", "like_date", "requests", "unserved", "couriers", "courier_hours", "kilometres", "run_id" from all_runs.horizon_needs where is_current
;
comment on view horizon_needs is 'One row per plan and kind of day: what the plan takes on such a day of its history.';
comment on column horizon_needs."plan_id" is 'The plan.';
comment on column horizon_needs."day_kind" is 'typical is the median day by service time, and busy the 90th percentile.';
comment on column horizon_needs."like_date" is 'That past day.';
comment on column horizon_needs."requests" is 'Its requests.';
comment on column horizon_needs."unserved" is 'Those that did not fit.';
comment on column horizon_needs."couriers" is 'Couriers with at least one stop.';
comment on column horizon_needs."courier_hours" is 'Duty time, over all routes.';
comment on column horizon_needs."kilometres" is 'Along the routes; null where travel has no distances.';
comment on column horizon_needs."run_id" is 'The run that made the plan.';
create or replace view all_runs.travel_estimates as
select
    plan_id, -- The plan.
    traffic.found.factor - 1 as bias, -- How much longer driving took than assumed: 0.2 is 20%. Null if nothing could be learnt.
    traffic.found.spread as spread, -- A leg's standard deviation over its mean, like travel.spread.
    traffic.found.common as common_share, -- The share of its variance that is common to a courier's day, like travel.common_share.
    traffic.found.factor * traffic.factor_error as bias_error, -- The standard error of the bias.
    traffic.assumed as assumed, -- The travel times that driving is compared with.
    traffic.results as results, -- The history's requests with a served_at.
    traffic.legs as legs, -- The legs between them that show a driving time.
    traffic.days as days, -- The days that have such legs.
    plan_id as run_id, -- The run that made the plan.
    plans.is_current -- True for the plan made last.
from store.plans as stored
inner join all_runs.plans using (plan_id)
where traffic is not null

;
comment on view all_runs.travel_estimates is 'One row per plan whose history has served_at, or that was made with travel.learn. Superseded rows too.';
comment on column all_runs.travel_estimates."plan_id" is 'The plan.';
comment on column all_runs.travel_estimates."bias" is 'How much longer driving took than assumed: 0.2 is 20%. Null if nothing could be learnt.';
comment on column all_runs.travel_estimates."spread" is 'A leg''s standard deviation over its mean, like travel.spread.';
comment on column all_runs.travel_estimates."common_share" is 'The share of its variance that is common to a courier''s day, like travel.common_share.';
comment on column all_runs.travel_estimates."bias_error" is 'The standard error of the bias.';
comment on column all_runs.travel_estimates."assumed" is 'The travel times that driving is compared with.';
comment on column all_runs.travel_estimates."results" is 'The history''s requests with a served_at.';
comment on column all_runs.travel_estimates."legs" is 'The legs between them that show a driving time.';
comment on column all_runs.travel_estimates."days" is 'The days that have such legs.';
comment on column all_runs.travel_estimates."run_id" is 'The run that made the plan.';
comment on column all_runs.travel_estimates."is_current" is 'True for the plan made last.';
create or replace view travel_estimates as
select "plan_id", "bias", "spread", "common_share", "bias_error", "assumed", "results", "legs", "days", "run_id" from all_runs.travel_estimates where is_current
;
comment on view travel_estimates is 'One row per plan whose history has served_at, or that was made with travel.learn.';
comment on column travel_estimates."plan_id" is 'The plan.';
comment on column travel_estimates."bias" is 'How much longer driving took than assumed: 0.2 is 20%. Null if nothing could be learnt.';
comment on column travel_estimates."spread" is 'A leg''s standard deviation over its mean, like travel.spread.';
comment on column travel_estimates."common_share" is 'The share of its variance that is common to a courier''s day, like travel.common_share.';
comment on column travel_estimates."bias_error" is 'The standard error of the bias.';
comment on column travel_estimates."assumed" is 'The travel times that driving is compared with.';
comment on column travel_estimates."results" is 'The history''s requests with a served_at.';
comment on column travel_estimates."legs" is 'The legs between them that show a driving time.';
comment on column travel_estimates."days" is 'The days that have such legs.';
comment on column travel_estimates."run_id" is 'The run that made the plan.';
create or replace view all_runs.schedule_stops as
select
    stops.date, -- The day.
    stops.courier_id, -- The courier.
    stops.sequence, -- The position in the route, from 1.
    requests.request_id, -- The request.
    requests.customer_id, -- The customer.
    (date + to_milliseconds(round(((stops.arrival_minute) + if((stops.arrival_minute) >= clock_change_minute, clock_shift_minutes, 0)) * 60000)::bigint)) as arrival, -- When the courier arrives, in local time.
    (date + to_milliseconds(round(((stops.start_minute) + if((stops.start_minute) >= clock_change_minute, clock_shift_minutes, 0)) * 60000)::bigint)) as service_start, -- When service starts.
    (date + to_milliseconds(round(((stops.departure_minute) + if((stops.departure_minute) >= clock_change_minute, clock_shift_minutes, 0)) * 60000)::bigint)) as departure, -- When the courier leaves.
    stops.drive_minutes, -- The leg that leads here.
    stops.wait_minutes, -- Waiting for a window to open.
    stops.late_minutes, -- How long after the latest start service starts.
    stops.on_time_probability, -- The chance of starting by the last window's end, given the uncertain service and driving times.
    (date + to_milliseconds(round(((stops.promised_from_minute) + if((stops.promised_from_minute) >= clock_change_minute, clock_shift_minutes, 0)) * 60000)::bigint)) as promised_from, -- With the chance schedule.on_time, service starts after this ...
    (date + to_milliseconds(round(((stops.promised_until_minute) + if((stops.promised_until_minute) >= clock_change_minute, clock_shift_minutes, 0)) * 60000)::bigint)) as promised_until, -- ... and before this.
    requests.earliest, -- The first window's start.
    requests.latest, -- The first window's end.
    requests.demand, -- The request's load.
    requests.lat, -- Latitude in degrees.
    requests.lon, -- Longitude in degrees.
    requests.extra, -- The request's other columns, as JSON.
    stops.run_id, -- The run that scheduled it.
    schedules.superseded_by is null as is_current, -- False once the day is scheduled again.
    stops.trip, -- The trip from the depot, from 1.
    stops.load_after, -- On board on leaving, in the unit of capacity; null on a trip with an erased customer.
    if(cardinality(stops.loads_after) > 1, map_from_entries([kind for kind in map_entries(stops.loads_after) if kind.key <> '']), null) as loads_after, -- The other kinds of load on board then, by name.
    requests.pickup, -- Load that is collected here, in the unit of demand.
    requests.load_kind, -- What demand and pickup count, such as kg, if the header said.
    requests.demands, -- The other kinds of load to deliver, by name.
    requests.pickups, -- The other kinds of load to collect, by name.
    requests.pair, -- Shared with the stop that this one's goods go to, or come from.
    requests.further_windows, -- The windows besides that from earliest to latest.
    stops.kilometres, -- The leg that leads here; null where it is not known.
    coalesce(stops.is_fixed, false) as is_fixed -- True if it was done or under way at the day's as_of.
from store.schedule_stops as stops
inner join store.schedules using (run_id, date)
inner join store.requests using (date, load_id, line)

;
comment on view all_runs.schedule_stops is 'One row per served request. Superseded rows too.';
comment on column all_runs.schedule_stops."date" is 'The day.';
comment on column all_runs.schedule_stops."courier_id" is 'The courier.';
comment on column all_runs.schedule_stops."sequence" is 'The position in the route, from 1.';
comment on column all_runs.schedule_stops."request_id" is 'The request.';
comment on column all_runs.schedule_stops."customer_id" is 'The customer.';
comment on column all_runs.schedule_stops."arrival" is 'When the courier arrives, in local time.';
comment on column all_runs.schedule_stops."service_start" is 'When service starts.';
comment on column all_runs.schedule_stops."departure" is 'When the courier leaves.';
comment on column all_runs.schedule_stops."drive_minutes" is 'The leg that leads here.';
comment on column all_runs.schedule_stops."wait_minutes" is 'Waiting for a window to open.';
comment on column all_runs.schedule_stops."late_minutes" is 'How long after the latest start service starts.';
comment on column all_runs.schedule_stops."on_time_probability" is 'The chance of starting by the last window''s end, given the uncertain service and driving times.';
comment on column all_runs.schedule_stops."promised_from" is 'With the chance schedule.on_time, service starts after this ...';
comment on column all_runs.schedule_stops."promised_until" is '... and before this.';
comment on column all_runs.schedule_stops."earliest" is 'The first window''s start.';
comment on column all_runs.schedule_stops."latest" is 'The first window''s end.';
comment on column all_runs.schedule_stops."demand" is 'The request''s load.';
comment on column all_runs.schedule_stops."lat" is 'Latitude in degrees.';
comment on column all_runs.schedule_stops."lon" is 'Longitude in degrees.';
comment on column all_runs.schedule_stops."extra" is 'The request''s other columns, as JSON.';
comment on column all_runs.schedule_stops."run_id" is 'The run that scheduled it.';
comment on column all_runs.schedule_stops."is_current" is 'False once the day is scheduled again.';
comment on column all_runs.schedule_stops."trip" is 'The trip from the depot, from 1.';
comment on column all_runs.schedule_stops."load_after" is 'On board on leaving, in the unit of capacity; null on a trip with an erased customer.';
comment on column all_runs.schedule_stops."loads_after" is 'The other kinds of load on board then, by name.';
comment on column all_runs.schedule_stops."pickup" is 'Load that is collected here, in the unit of demand.';
comment on column all_runs.schedule_stops."load_kind" is 'What demand and pickup count, such as kg, if the header said.';
comment on column all_runs.schedule_stops."demands" is 'The other kinds of load to deliver, by name.';
comment on column all_runs.schedule_stops."pickups" is 'The other kinds of load to collect, by name.';
comment on column all_runs.schedule_stops."pair" is 'Shared with the stop that this one''s goods go to, or come from.';
comment on column all_runs.schedule_stops."further_windows" is 'The windows besides that from earliest to latest.';
comment on column all_runs.schedule_stops."kilometres" is 'The leg that leads here; null where it is not known.';
comment on column all_runs.schedule_stops."is_fixed" is 'True if it was done or under way at the day''s as_of.';
create or replace view schedule_stops as
select "date", "courier_id", "sequence", "request_id", "customer_id", "arrival", "service_start", "departure", "drive_minutes", "wait_minutes", "late_minutes", "on_time_probability", "promised_from", "promised_until", "earliest", "latest", "demand", "lat", "lon", "extra", "run_id", "trip", "load_after", "loads_after", "pickup", "load_kind", "demands", "pickups", "pair", "further_windows", "kilometres", "is_fixed" from all_runs.schedule_stops where is_current
;
comment on view schedule_stops is 'One row per served request.';
comment on column schedule_stops."date" is 'The day.';
comment on column schedule_stops."courier_id" is 'The courier.';
comment on column schedule_stops."sequence" is 'The position in the route, from 1.';
comment on column schedule_stops."request_id" is 'The request.';
comment on column schedule_stops."customer_id" is 'The customer.';
comment on column schedule_stops."arrival" is 'When the courier arrives, in local time.';
comment on column schedule_stops."service_start" is 'When service starts.';
comment on column schedule_stops."departure" is 'When the courier leaves.';
comment on column schedule_stops."drive_minutes" is 'The leg that leads here.';
comment on column schedule_stops."wait_minutes" is 'Waiting for a window to open.';
comment on column schedule_stops."late_minutes" is 'How long after the latest start service starts.';
comment on column schedule_stops."on_time_probability" is 'The chance of starting by the last window''s end, given the uncertain service and driving times.';
comment on column schedule_stops."promised_from" is 'With the chance schedule.on_time, service starts after this ...';
comment on column schedule_stops."promised_until" is '... and before this.';
comment on column schedule_stops."earliest" is 'The first window''s start.';
comment on column schedule_stops."latest" is 'The first window''s end.';
comment on column schedule_stops."demand" is 'The request''s load.';
comment on column schedule_stops."lat" is 'Latitude in degrees.';
comment on column schedule_stops."lon" is 'Longitude in degrees.';
comment on column schedule_stops."extra" is 'The request''s other columns, as JSON.';
comment on column schedule_stops."run_id" is 'The run that scheduled it.';
comment on column schedule_stops."trip" is 'The trip from the depot, from 1.';
comment on column schedule_stops."load_after" is 'On board on leaving, in the unit of capacity; null on a trip with an erased customer.';
comment on column schedule_stops."loads_after" is 'The other kinds of load on board then, by name.';
comment on column schedule_stops."pickup" is 'Load that is collected here, in the unit of demand.';
comment on column schedule_stops."load_kind" is 'What demand and pickup count, such as kg, if the header said.';
comment on column schedule_stops."demands" is 'The other kinds of load to deliver, by name.';
comment on column schedule_stops."pickups" is 'The other kinds of load to collect, by name.';
comment on column schedule_stops."pair" is 'Shared with the stop that this one''s goods go to, or come from.';
comment on column schedule_stops."further_windows" is 'The windows besides that from earliest to latest.';
comment on column schedule_stops."kilometres" is 'The leg that leads here; null where it is not known.';
comment on column schedule_stops."is_fixed" is 'True if it was done or under way at the day''s as_of.';
create or replace view all_runs.schedule_routes as
select
    date, -- The day.
    routes.courier_id, -- The courier.
    routes.stops, -- Requests served.
    (date + to_milliseconds(round(((routes.start_minute) + if((routes.start_minute) >= clock_change_minute, clock_shift_minutes, 0)) * 60000)::bigint)) as start, -- When the courier leaves the depot, in local time.
    (date + to_milliseconds(round(((routes.return_minute) + if((routes.return_minute) >= clock_change_minute, clock_shift_minutes, 0)) * 60000)::bigint)) as "return", -- When the courier is back, or at the route's other end.
    routes.drive_minutes, -- Driving, the way home included.
    routes.wait_minutes, -- Waiting for windows to open, and for goods at a reload.
    routes.late_minutes, -- Lateness, summed over the stops.
    routes.return_minute - routes.start_minute as duty_minutes, -- Return minus start; time at the depot before that is no duty.
    routes.load, -- Demand, summed over the stops.
    (date + to_milliseconds(round(((routes.break_start_minute) + if((routes.break_start_minute) >= clock_change_minute, clock_shift_minutes, 0)) * 60000)::bigint)) as break_start, -- When the break starts; after an early return, or before a late start.
    (date + to_milliseconds(round(((routes.break_start_minute + routes.break_minutes) + if((routes.break_start_minute + routes.break_minutes) >= clock_change_minute, clock_shift_minutes, 0)) * 60000)::bigint)) as break_end, -- When it ends.
    routes.overtime_probability, -- The chance of a return after the shift's end, given the unknown service times.
    routes.depot_lat, -- Latitude of the depot.
    routes.depot_lon, -- Longitude of the depot.
    run_id, -- The run that scheduled it.
    schedules.superseded_by is null as is_current, -- False once the day is scheduled again.
    routes.kilometres, -- Driven, to the route's end; null where it is not known.
    routes.cost, -- By the courier's fixed_cost, cost_per_km and cost_per_hour; null if no courier has any.
    routes.trips, -- Trips from the depot; 0 for an idle courier.
    routes."returns", -- False if the route ends at its last stop.
    routes.end_lat, -- Latitude of the route's end; null if that is its last stop.
    routes.end_lon, -- Longitude of the route's end.
    routes.first_loads[''] as first_load, -- On board on leaving for the first trip, in the unit of capacity.
    if(cardinality(routes.first_loads) > 1, map_from_entries([kind for kind in map_entries(routes.first_loads) if kind.key <> '']), null) as first_loads, -- The other kinds of load on board then, by name.
    routes.peak_loads[''] as peak_load, -- The most on board at any time, in the unit of capacity.
    if(cardinality(routes.peak_loads) > 1, map_from_entries([kind for kind in map_entries(routes.peak_loads) if kind.key <> '']), null) as peak_loads, -- The most of each other kind, by name.
    routes.load_kind -- What capacity counts, such as kg, if the header said.
from store.schedule_routes as routes
inner join store.schedules using (run_id, date)

;
comment on view all_runs.schedule_routes is 'One row per scheduled day and courier working that day, idle ones included. Superseded rows too.';
comment on column all_runs.schedule_routes."date" is 'The day.';
comment on column all_runs.schedule_routes."courier_id" is 'The courier.';
comment on column all_runs.schedule_routes."stops" is 'Requests served.';
comment on column all_runs.schedule_routes."start" is 'When the courier leaves the depot, in local time.';
comment on column all_runs.schedule_routes."return" is 'When the courier is back, or at the route''s other end.';
comment on column all_runs.schedule_routes."drive_minutes" is 'Driving, the way home included.';
comment on column all_runs.schedule_routes."wait_minutes" is 'Waiting for windows to open, and for goods at a reload.';
comment on column all_runs.schedule_routes."late_minutes" is 'Lateness, summed over the stops.';
comment on column all_runs.schedule_routes."duty_minutes" is 'Return minus start; time at the depot before that is no duty.';
comment on column all_runs.schedule_routes."load" is 'Demand, summed over the stops.';
comment on column all_runs.schedule_routes."break_start" is 'When the break starts; after an early return, or before a late start.';
comment on column all_runs.schedule_routes."break_end" is 'When it ends.';
comment on column all_runs.schedule_routes."overtime_probability" is 'The chance of a return after the shift''s end, given the unknown service times.';
comment on column all_runs.schedule_routes."depot_lat" is 'Latitude of the depot.';
comment on column all_runs.schedule_routes."depot_lon" is 'Longitude of the depot.';
comment on column all_runs.schedule_routes."run_id" is 'The run that scheduled it.';
comment on column all_runs.schedule_routes."is_current" is 'False once the day is scheduled again.';
comment on column all_runs.schedule_routes."kilometres" is 'Driven, to the route''s end; null where it is not known.';
comment on column all_runs.schedule_routes."cost" is 'By the courier''s fixed_cost, cost_per_km and cost_per_hour; null if no courier has any.';
comment on column all_runs.schedule_routes."trips" is 'Trips from the depot; 0 for an idle courier.';
comment on column all_runs.schedule_routes."returns" is 'False if the route ends at its last stop.';
comment on column all_runs.schedule_routes."end_lat" is 'Latitude of the route''s end; null if that is its last stop.';
comment on column all_runs.schedule_routes."end_lon" is 'Longitude of the route''s end.';
comment on column all_runs.schedule_routes."first_load" is 'On board on leaving for the first trip, in the unit of capacity.';
comment on column all_runs.schedule_routes."first_loads" is 'The other kinds of load on board then, by name.';
comment on column all_runs.schedule_routes."peak_load" is 'The most on board at any time, in the unit of capacity.';
comment on column all_runs.schedule_routes."peak_loads" is 'The most of each other kind, by name.';
comment on column all_runs.schedule_routes."load_kind" is 'What capacity counts, such as kg, if the header said.';
create or replace view schedule_routes as
select "date", "courier_id", "stops", "start", "return", "drive_minutes", "wait_minutes", "late_minutes", "duty_minutes", "load", "break_start", "break_end", "overtime_probability", "depot_lat", "depot_lon", "run_id", "kilometres", "cost", "trips", "returns", "end_lat", "end_lon", "first_load", "first_loads", "peak_load", "peak_loads", "load_kind" from all_runs.schedule_routes where is_current
;
comment on view schedule_routes is 'One row per scheduled day and courier working that day, idle ones included.';
comment on column schedule_routes."date" is 'The day.';
comment on column schedule_routes."courier_id" is 'The courier.';
comment on column schedule_routes."stops" is 'Requests served.';
comment on column schedule_routes."start" is 'When the courier leaves the depot, in local time.';
comment on column schedule_routes."return" is 'When the courier is back, or at the route''s other end.';
comment on column schedule_routes."drive_minutes" is 'Driving, the way home included.';
comment on column schedule_routes."wait_minutes" is 'Waiting for windows to open, and for goods at a reload.';
comment on column schedule_routes."late_minutes" is 'Lateness, summed over the stops.';
comment on column schedule_routes."duty_minutes" is 'Return minus start; time at the depot before that is no duty.';
comment on column schedule_routes."load" is 'Demand, summed over the stops.';
comment on column schedule_routes."break_start" is 'When the break starts; after an early return, or before a late start.';
comment on column schedule_routes."break_end" is 'When it ends.';
comment on column schedule_routes."overtime_probability" is 'The chance of a return after the shift''s end, given the unknown service times.';
comment on column schedule_routes."depot_lat" is 'Latitude of the depot.';
comment on column schedule_routes."depot_lon" is 'Longitude of the depot.';
comment on column schedule_routes."run_id" is 'The run that scheduled it.';
comment on column schedule_routes."kilometres" is 'Driven, to the route''s end; null where it is not known.';
comment on column schedule_routes."cost" is 'By the courier''s fixed_cost, cost_per_km and cost_per_hour; null if no courier has any.';
comment on column schedule_routes."trips" is 'Trips from the depot; 0 for an idle courier.';
comment on column schedule_routes."returns" is 'False if the route ends at its last stop.';
comment on column schedule_routes."end_lat" is 'Latitude of the route''s end; null if that is its last stop.';
comment on column schedule_routes."end_lon" is 'Longitude of the route''s end.';
comment on column schedule_routes."first_load" is 'On board on leaving for the first trip, in the unit of capacity.';
comment on column schedule_routes."first_loads" is 'The other kinds of load on board then, by name.';
comment on column schedule_routes."peak_load" is 'The most on board at any time, in the unit of capacity.';
comment on column schedule_routes."peak_loads" is 'The most of each other kind, by name.';
comment on column schedule_routes."load_kind" is 'What capacity counts, such as kg, if the header said.';
create or replace view all_runs.unserved as
with considered as (
    select run_id, date, load_id, line from store.schedule_stops
    union all
    select run_id, date, load_id, line from store.unserved
),

considered_keys as (
    select considered.run_id, considered.date, requests.request_id
    from considered
    inner join store.requests using (load_id, line)
),

loaded_later as (
    select schedules.run_id, requests.date, requests.request_id, requests.load_id, requests.line
    from store.requests
    inner join store.schedules using (date)
    where requests.superseded_by is null and schedules.superseded_by is null
),

left_out as (
    select run_id, date, load_id, line, reason, short_of from store.unserved
    union all
    select run_id, date, load_id, line, 'loaded after the day was scheduled', null
    from loaded_later
    anti join considered_keys using (run_id, date, request_id)
)

select
    left_out.date, -- The day.
    requests.request_id, -- The request.
    requests.customer_id, -- The customer.
    left_out.reason, -- Why it is left out.
    requests.lat, -- Latitude in degrees.
    requests.lon, -- Longitude in degrees.
    requests.extra, -- The request's other columns, as JSON.
    left_out.run_id, -- The run that scheduled the day.
    schedules.superseded_by is null as is_current, -- False once the day is scheduled again.
    left_out.short_of -- For a request crowded out by others: skill if a courier without its skill had room; load if no vehicle has room; stops or duty if max_stops or max_duty_minutes keeps it out; or else time.
from left_out
inner join store.schedules using (run_id, date)
inner join store.requests using (load_id, line)

;
comment on view all_runs.unserved is 'One row per request of a scheduled day that is in no route. Superseded rows too.';
comment on column all_runs.unserved."date" is 'The day.';
comment on column all_runs.unserved."request_id" is 'The request.';
comment on column all_runs.unserved."customer_id" is 'The customer.';
comment on column all_runs.unserved."reason" is 'Why it is left out.';
comment on column all_runs.unserved."lat" is 'Latitude in degrees.';
comment on column all_runs.unserved."lon" is 'Longitude in degrees.';
comment on column all_runs.unserved."extra" is 'The request''s other columns, as JSON.';
comment on column all_runs.unserved."run_id" is 'The run that scheduled the day.';
comment on column all_runs.unserved."is_current" is 'False once the day is scheduled again.';
comment on column all_runs.unserved."short_of" is 'For a request crowded out by others: skill if a courier without its skill had room; load if no vehicle has room; stops or duty if max_stops or max_duty_minutes keeps it out; or else time.';
create or replace view unserved as
select "date", "request_id", "customer_id", "reason", "lat", "lon", "extra", "run_id", "short_of" from all_runs.unserved where is_current
;
comment on view unserved is 'One row per request of a scheduled day that is in no route.';
comment on column unserved."date" is 'The day.';
comment on column unserved."request_id" is 'The request.';
comment on column unserved."customer_id" is 'The customer.';
comment on column unserved."reason" is 'Why it is left out.';
comment on column unserved."lat" is 'Latitude in degrees.';
comment on column unserved."lon" is 'Longitude in degrees.';
comment on column unserved."extra" is 'The request''s other columns, as JSON.';
comment on column unserved."run_id" is 'The run that scheduled the day.';
comment on column unserved."short_of" is 'For a request crowded out by others: skill if a courier without its skill had room; load if no vehicle has room; stops or duty if max_stops or max_duty_minutes keeps it out; or else time.';
create or replace view all_runs.daily_kpis as
with route_totals as (
    select
        run_id,
        date,
        coalesce(sum(stops), 0) as served,
        count(*) filter (stops > 0) as couriers_used,
        coalesce(sum(drive_minutes), 0) as drive_minutes,
        coalesce(sum(wait_minutes), 0) as wait_minutes,
        coalesce(sum(late_minutes), 0) as late_minutes,
        coalesce(sum(return_minute - start_minute), 0) as duty_minutes,
        if(count(kilometres) = count(courier_id), coalesce(sum(kilometres), 0), null) as kilometres,
        sum(cost) as cost
    from store.schedules
    left join store.schedule_routes using (run_id, date)
    group by all
),

left_out as (
    select run_id, date, count(*) as unserved from all_runs.unserved group by all
),

-- Of a customer's several visits in a day, the first courier's first one counts.
visits as (
    select run_id, date, customer_id, courier_id, service_start, is_current
    from all_runs.schedule_stops
    qualify row_number() over (partition by run_id, date, customer_id order by courier_id, sequence) = 1
),

-- A superseded day, too, is compared with the current schedules of the days before it.
likeness as (
    select
        visits.run_id,
        visits.date,
        count(*) as revisits,
        avg((visits.courier_id = previous.courier_id)::integer) as same_courier_share,
        avg(abs(
            epoch(visits.service_start - visits.date) - epoch(previous.service_start - previous.date)
        )) / 60 as arrival_shift_minutes
    from visits
    asof inner join (from visits where is_current) as previous
        on visits.customer_id = previous.customer_id and visits.date > previous.date
    group by all
),

considered as (
    select run_id, date, load_id, line, is_fixed from store.schedule_stops
    union all
    select run_id, date, load_id, line, false from store.unserved
),

wanted as (
    from (
-- The current requests, as they were before any results of their scheduled day came in.
select planned.*
from store.requests as latest
inner join store.requests as planned
    on planned.date = latest.date
    and planned.load_id = coalesce(latest.planned_load_id, latest.load_id)
    and planned.line = coalesce(latest.planned_line, latest.line)
where latest.superseded_by is null
) where date in (select date from store.schedules)
),

fixed as (
    select run_id, date, request_id from considered inner join store.requests using (date, load_id, line) where is_fixed
),

-- Results change nothing: not a request that comes with them, nor one that goes after its day. Nor
-- does a change to a stop that was done.
outdated as (
    select run_id, date
    from (from considered where is_fixed is not true)
    anti join wanted using (load_id, line)
    inner join store.requests using (date, load_id, line)
    anti join (
select date, request_id
from store.listings
inner join store.loads using (load_id)
where is_after_the_day and undone_by is null
) using (date, request_id)
    union
    select run_id, date
    from (from wanted where served_by is null and served_order is null and served_at is null)
    inner join store.schedules using (date)
    anti join considered using (run_id, load_id, line)
    anti join fixed using (run_id, date, request_id)
    union
    select run_id, date from (
-- The current routes that none of their courier's rows, as they are now, can drive. A courier who leaves
-- the firm does not spoil the past: a fleet counts from the day it was loaded, and for the last scheduled day.
with fleet_load as (
    select max(load_date) as since from store.couriers inner join store.loads using (load_id) where superseded_by is null
),

current_schedules as (
    from store.schedules where superseded_by is null
),

driven_days as (
    select date from store.requests where superseded_by is null and not (served_by is null and served_order is null and served_at is null)
)

select run_id, date, courier_id
from store.schedule_routes as routes
inner join current_schedules using (run_id, date)
left join (
-- One row per courier and set of weekdays.
-- Times are minutes after the day's midnight. With no window, a break lies in the shift's middle half.
with clock_times as (
    select
        *,
        epoch(shift_start) / 60 as leaves,
        epoch(shift_end) / 60 + if(shift_end < shift_start, 1440, 0) as back,
        epoch(break_earliest) / 60 + if(shift_end < shift_start and break_earliest <= shift_end, 1440, 0) as rest_from,
        epoch(break_latest) / 60 + if(shift_end < shift_start and break_latest <= shift_start, 1440, 0) as rest_until,
        if(break_earliest is null and break_latest is null, 0.25, 0) as share_unused
    from (
-- Every version of a courier, with the capacity in the orders' unit where both are weights.
select couriers.* replace (
    coalesce(round(capacity * nullif(loads.unit_kg / orders.unit_kg, 1), 9), capacity) as capacity,
    if(load_kind = loads.unit and loads.unit_kg * orders.unit_kg > 0, orders.unit, load_kind) as load_kind
)
from store.couriers
inner join store.loads using (load_id)
left join (
-- The unit of all demands: the first that a header named.
select unit, unit_kg
from store.loads
where kind = 'requests' and undone_by is null and unit is not null
order by unit_kg is null, load_id
limit 1
) as orders on true
)
    where superseded_by is null
)

select
    courier_id,
    coalesce(depot_id, 'depot') as depot_id,
    depot_lat,
    depot_lon,
    leaves as shift_start,
    back as shift_end,
    coalesce(capacity, 'infinity') as capacity,
    flatten([regexp_extract_all(lower(skill), '[^;,\s](?:[^;,]*[^;,\s])?') for skill in coalesce(skills, [])]) as skills,
    coalesce(weekdays, [1, 2, 3, 4, 5, 6, 7]) as weekdays,
    flatten(list(coalesce(days_off, [])) over (partition by courier_id)) || coalesce(absent_on, []) as days_off,
    coalesce(break_minutes, 0) as break_minutes,
    coalesce(rest_from, leaves + share_unused * (back - leaves)) as break_earliest,
    coalesce(rest_until, back - share_unused * (back - leaves)) as break_latest,
    load_kind,
    [{key: c.key, value: coalesce(c.value, 'infinity')} for c in coalesce(map_entries(capacities), [])] as capacities,
    coalesce(max_trips, 1) as max_trips,
    coalesce(reload_minutes, 0) as reload_minutes,
    coalesce("returns", true) as "returns",
    end_id,
    end_lat,
    end_lon,
    coalesce(max_duty_minutes, 'infinity') as max_duty_minutes,
    coalesce(max_stops, 'infinity') as max_stops,
    coalesce(fixed_cost, 0) as fixed_cost,
    coalesce(cost_per_km, 0) as cost_per_km,
    coalesce(cost_per_hour, 0) as cost_per_hour,
    coalesce(speed_factor, 1) as speed_factor
from clock_times
left join (select courier_id, list(date order by date) as absent_on from (
from store.absences semi join (from store.loads where undone_by is null) using (load_id)
) group by courier_id) using (courier_id)
order by courier_id, len(weekdays) desc, weekdays
) as fleet using (courier_id)
cross join fleet_load
where
    stops > 0
    and date not in (from driven_days)
    and (list_contains(days_off, date) or date >= least(since, (select max(date) from current_schedules)))
group by run_id, date, courier_id
having
    count(*) = count(*) filter (
        fleet.courier_id is null
        or list_contains(days_off, date)
        or not list_contains(weekdays, isodow(date))
        or coalesce(peak_loads[''], routes.load) > capacity + 0.001
        or peak_loads[fleet.load_kind] > capacity + 0.001
        or [kind for kind in capacities if peak_loads[kind.key] > kind.value + 0.001] <> []
        or stops > max_stops
        or trips > max_trips
        or return_minute - start_minute > max_duty_minutes + 0.01
        or (clock_change_minute is null and (start_minute < shift_start - 0.01 or return_minute > shift_end + 0.01))
    )
order by date, courier_id
)
)

select
    date, -- The day.
    (served + coalesce(unserved, 0))::bigint as requests, -- Served plus unserved.
    coalesce(unserved, 0) as unserved, -- Requests in no route.
    couriers_used, -- Couriers with at least one stop.
    drive_minutes, -- Driving, over all routes.
    wait_minutes, -- Waiting, over all routes.
    late_minutes, -- Lateness, over all stops.
    drive_minutes + wait_minutes + late_minutes as avoidable_minutes, -- Driving, waiting and lateness.
    duty_minutes, -- Return minus departure, over all routes.
    coalesce(revisits, 0) as revisits, -- Customers served on an earlier scheduled day too; weight the next two by it.
    same_courier_share, -- The share of those served by the courier of their previous visit.
    arrival_shift_minutes, -- The mean change in their service start since that visit.
    (run_id, date) in (select (run_id, date) from outdated) as is_outdated, -- True if the day's requests have changed since it was scheduled, or a route's courier is now off or has too short a shift, too small a vehicle or too low a limit. Results do not count.
    schedules.plan_id, -- The master plan that it came from; null for a day routed with none.
    run_id, -- The run that scheduled it.
    schedules.superseded_by is null as is_current, -- False once the day is scheduled again.
    kilometres, -- Driven, over all routes; null if that of any is not known.
    cost, -- Over all routes; null if no courier has costs.
    courier_pressure, -- The factor on the plan's price of a change: above 1 after days that fell behind the target.
    time_pressure, -- The same for the arrival shift. Both are null if the plan aims at neither.
    (date + to_milliseconds(round(((now_minute) + if((now_minute) >= clock_change_minute, clock_shift_minutes, 0)) * 60000)::bigint)) as as_of -- The time given as --now, up to which the routes were left as they were.
from store.schedules
inner join route_totals using (run_id, date)
left join left_out using (run_id, date)
left join likeness using (run_id, date)

;
comment on view all_runs.daily_kpis is 'One row per scheduled day. Superseded rows too.';
comment on column all_runs.daily_kpis."date" is 'The day.';
comment on column all_runs.daily_kpis."requests" is 'Served plus unserved.';
comment on column all_runs.daily_kpis."unserved" is 'Requests in no route.';
comment on column all_runs.daily_kpis."couriers_used" is 'Couriers with at least one stop.';
comment on column all_runs.daily_kpis."drive_minutes" is 'Driving, over all routes.';
comment on column all_runs.daily_kpis."wait_minutes" is 'Waiting, over all routes.';
comment on column all_runs.daily_kpis."late_minutes" is 'Lateness, over all stops.';
comment on column all_runs.daily_kpis."avoidable_minutes" is 'Driving, waiting and lateness.';
comment on column all_runs.daily_kpis."duty_minutes" is 'Return minus departure, over all routes.';
comment on column all_runs.daily_kpis."revisits" is 'Customers served on an earlier scheduled day too; weight the next two by it.';
comment on column all_runs.daily_kpis."same_courier_share" is 'The share of those served by the courier of their previous visit.';
comment on column all_runs.daily_kpis."arrival_shift_minutes" is 'The mean change in their service start since that visit.';
comment on column all_runs.daily_kpis."is_outdated" is 'True if the day''s requests have changed since it was scheduled, or a route''s courier is now off or has too short a shift, too small a vehicle or too low a limit. Results do not count.';
comment on column all_runs.daily_kpis."plan_id" is 'The master plan that it came from; null for a day routed with none.';
comment on column all_runs.daily_kpis."run_id" is 'The run that scheduled it.';
comment on column all_runs.daily_kpis."is_current" is 'False once the day is scheduled again.';
comment on column all_runs.daily_kpis."kilometres" is 'Driven, over all routes; null if that of any is not known.';
comment on column all_runs.daily_kpis."cost" is 'Over all routes; null if no courier has costs.';
comment on column all_runs.daily_kpis."courier_pressure" is 'The factor on the plan''s price of a change: above 1 after days that fell behind the target.';
comment on column all_runs.daily_kpis."time_pressure" is 'The same for the arrival shift. Both are null if the plan aims at neither.';
comment on column all_runs.daily_kpis."as_of" is 'The time given as --now, up to which the routes were left as they were.';
create or replace view daily_kpis as
select "date", "requests", "unserved", "couriers_used", "drive_minutes", "wait_minutes", "late_minutes", "avoidable_minutes", "duty_minutes", "revisits", "same_courier_share", "arrival_shift_minutes", "is_outdated", "plan_id", "run_id", "kilometres", "cost", "courier_pressure", "time_pressure", "as_of" from all_runs.daily_kpis where is_current
;
comment on view daily_kpis is 'One row per scheduled day.';
comment on column daily_kpis."date" is 'The day.';
comment on column daily_kpis."requests" is 'Served plus unserved.';
comment on column daily_kpis."unserved" is 'Requests in no route.';
comment on column daily_kpis."couriers_used" is 'Couriers with at least one stop.';
comment on column daily_kpis."drive_minutes" is 'Driving, over all routes.';
comment on column daily_kpis."wait_minutes" is 'Waiting, over all routes.';
comment on column daily_kpis."late_minutes" is 'Lateness, over all stops.';
comment on column daily_kpis."avoidable_minutes" is 'Driving, waiting and lateness.';
comment on column daily_kpis."duty_minutes" is 'Return minus departure, over all routes.';
comment on column daily_kpis."revisits" is 'Customers served on an earlier scheduled day too; weight the next two by it.';
comment on column daily_kpis."same_courier_share" is 'The share of those served by the courier of their previous visit.';
comment on column daily_kpis."arrival_shift_minutes" is 'The mean change in their service start since that visit.';
comment on column daily_kpis."is_outdated" is 'True if the day''s requests have changed since it was scheduled, or a route''s courier is now off or has too short a shift, too small a vehicle or too low a limit. Results do not count.';
comment on column daily_kpis."plan_id" is 'The master plan that it came from; null for a day routed with none.';
comment on column daily_kpis."run_id" is 'The run that scheduled it.';
comment on column daily_kpis."kilometres" is 'Driven, over all routes; null if that of any is not known.';
comment on column daily_kpis."cost" is 'Over all routes; null if no courier has costs.';
comment on column daily_kpis."courier_pressure" is 'The factor on the plan''s price of a change: above 1 after days that fell behind the target.';
comment on column daily_kpis."time_pressure" is 'The same for the arrival shift. Both are null if the plan aims at neither.';
comment on column daily_kpis."as_of" is 'The time given as --now, up to which the routes were left as they were.';
create or replace view all_runs.schedule_changes as
with placed as (
    select run_id, date, request_id, courier_id, sequence from all_runs.schedule_stops
    union all
    select run_id, date, request_id, null, null
    from store.unserved
    inner join store.requests using (date, load_id, line)
),

earlier as (
    select schedules.superseded_by as run_id, date, request_id, courier_id, sequence
    from placed
    inner join store.schedules using (run_id, date)
    where schedules.superseded_by is not null
),

later as (
    from placed semi join earlier using (run_id, date)
),

pairs as (
    select
        run_id,
        date,
        request_id,
        earlier.request_id is null as is_new,
        later.request_id is null as is_gone,
        earlier.courier_id as courier_before,
        later.courier_id as courier_after,
        earlier.sequence as sequence_before,
        later.sequence as sequence_after
    from earlier
    full join later using (run_id, date, request_id)
),

-- Among the stops that stayed with their courier, one is reordered if another now leads to it.
stayers as (
    select
        run_id,
        date,
        request_id,
        lag(request_id) over (partition by run_id, date, courier_after order by sequence_before)
        is distinct from lag(request_id) over (partition by run_id, date, courier_after order by sequence_after)
            as is_reordered
    from pairs
    where courier_before = courier_after
),

by_hand as (
    select (run_id, date, request_id) from store.moves inner join store.loads using (load_id)
),

changes as (
    select
        *,
        case
            when is_gone then 'cancelled'
            when courier_after is null and (is_new or courier_before is not null) then 'left out'
            when courier_before is null and courier_after is not null then 'added'
            when courier_before <> courier_after then 'other courier'
            when is_reordered then 'reordered'
        end as change
    from pairs
    left join stayers using (run_id, date, request_id)
)

select
    date, -- The day.
    changes.request_id, -- The request.
    changes.change, -- One of added, cancelled, left out, other courier and reordered.
    changes.courier_before, -- Its courier in the schedule before.
    changes.courier_after, -- Its courier now.
    changes.sequence_before, -- Its position before.
    changes.sequence_after, -- Its position now.
    run_id, -- The run that scheduled the day again.
    schedules.superseded_by is null as is_current, -- False once the day is scheduled yet again.
    (run_id, date, changes.request_id) in (from by_hand) as is_by_hand -- True if that run was a move of this request.
from changes
inner join store.schedules using (run_id, date)
where changes.change is not null

;
comment on view all_runs.schedule_changes is 'One row per request that was added, cancelled, left out or moved when a day was scheduled again. Superseded rows too.';
comment on column all_runs.schedule_changes."date" is 'The day.';
comment on column all_runs.schedule_changes."request_id" is 'The request.';
comment on column all_runs.schedule_changes."change" is 'One of added, cancelled, left out, other courier and reordered.';
comment on column all_runs.schedule_changes."courier_before" is 'Its courier in the schedule before.';
comment on column all_runs.schedule_changes."courier_after" is 'Its courier now.';
comment on column all_runs.schedule_changes."sequence_before" is 'Its position before.';
comment on column all_runs.schedule_changes."sequence_after" is 'Its position now.';
comment on column all_runs.schedule_changes."run_id" is 'The run that scheduled the day again.';
comment on column all_runs.schedule_changes."is_current" is 'False once the day is scheduled yet again.';
comment on column all_runs.schedule_changes."is_by_hand" is 'True if that run was a move of this request.';
create or replace view schedule_changes as
select "date", "request_id", "change", "courier_before", "courier_after", "sequence_before", "sequence_after", "run_id", "is_by_hand" from all_runs.schedule_changes where is_current
;
comment on view schedule_changes is 'One row per request that was added, cancelled, left out or moved when a day was scheduled again.';
comment on column schedule_changes."date" is 'The day.';
comment on column schedule_changes."request_id" is 'The request.';
comment on column schedule_changes."change" is 'One of added, cancelled, left out, other courier and reordered.';
comment on column schedule_changes."courier_before" is 'Its courier in the schedule before.';
comment on column schedule_changes."courier_after" is 'Its courier now.';
comment on column schedule_changes."sequence_before" is 'Its position before.';
comment on column schedule_changes."sequence_after" is 'Its position now.';
comment on column schedule_changes."run_id" is 'The run that scheduled the day again.';
comment on column schedule_changes."is_by_hand" is 'True if that run was a move of this request.';
create or replace view all_runs.schedule_reloads as
select
    date, -- The day.
    reloads.courier_id, -- The courier.
    reloads.trip, -- The trip that it begins, from 2.
    (date + to_milliseconds(round(((reloads.arrival_minute) + if((reloads.arrival_minute) >= clock_change_minute, clock_shift_minutes, 0)) * 60000)::bigint)) as arrival, -- When the courier is back at the depot, in local time.
    (date + to_milliseconds(round(((reloads.start_minute) + if((reloads.start_minute) >= clock_change_minute, clock_shift_minutes, 0)) * 60000)::bigint)) as loading_start, -- When loading starts.
    (date + to_milliseconds(round(((reloads.departure_minute) + if((reloads.departure_minute) >= clock_change_minute, clock_shift_minutes, 0)) * 60000)::bigint)) as departure, -- When the courier leaves again.
    reloads.drive_minutes, -- The leg that leads here.
    reloads.wait_minutes, -- Waiting for the trip's goods to be ready.
    reloads.load_after, -- On board on leaving, in the unit of capacity; null on a trip with an erased customer.
    if(cardinality(reloads.loads_after) > 1, map_from_entries([kind for kind in map_entries(reloads.loads_after) if kind.key <> '']), null) as loads_after, -- The other kinds of load on board then, by name.
    run_id, -- The run that scheduled it.
    schedules.superseded_by is null as is_current -- False once the day is scheduled again.
from store.schedule_reloads as reloads
inner join store.schedules using (run_id, date)

;
comment on view all_runs.schedule_reloads is 'One row per call at the depot between two trips. Superseded rows too.';
comment on column all_runs.schedule_reloads."date" is 'The day.';
comment on column all_runs.schedule_reloads."courier_id" is 'The courier.';
comment on column all_runs.schedule_reloads."trip" is 'The trip that it begins, from 2.';
comment on column all_runs.schedule_reloads."arrival" is 'When the courier is back at the depot, in local time.';
comment on column all_runs.schedule_reloads."loading_start" is 'When loading starts.';
comment on column all_runs.schedule_reloads."departure" is 'When the courier leaves again.';
comment on column all_runs.schedule_reloads."drive_minutes" is 'The leg that leads here.';
comment on column all_runs.schedule_reloads."wait_minutes" is 'Waiting for the trip''s goods to be ready.';
comment on column all_runs.schedule_reloads."load_after" is 'On board on leaving, in the unit of capacity; null on a trip with an erased customer.';
comment on column all_runs.schedule_reloads."loads_after" is 'The other kinds of load on board then, by name.';
comment on column all_runs.schedule_reloads."run_id" is 'The run that scheduled it.';
comment on column all_runs.schedule_reloads."is_current" is 'False once the day is scheduled again.';
create or replace view schedule_reloads as
select "date", "courier_id", "trip", "arrival", "loading_start", "departure", "drive_minutes", "wait_minutes", "load_after", "loads_after", "run_id" from all_runs.schedule_reloads where is_current
;
comment on view schedule_reloads is 'One row per call at the depot between two trips.';
comment on column schedule_reloads."date" is 'The day.';
comment on column schedule_reloads."courier_id" is 'The courier.';
comment on column schedule_reloads."trip" is 'The trip that it begins, from 2.';
comment on column schedule_reloads."arrival" is 'When the courier is back at the depot, in local time.';
comment on column schedule_reloads."loading_start" is 'When loading starts.';
comment on column schedule_reloads."departure" is 'When the courier leaves again.';
comment on column schedule_reloads."drive_minutes" is 'The leg that leads here.';
comment on column schedule_reloads."wait_minutes" is 'Waiting for the trip''s goods to be ready.';
comment on column schedule_reloads."load_after" is 'On board on leaving, in the unit of capacity; null on a trip with an erased customer.';
comment on column schedule_reloads."loads_after" is 'The other kinds of load on board then, by name.';
comment on column schedule_reloads."run_id" is 'The run that scheduled it.';
create or replace view planned_vs_actual as
with stops as (
    select
        stops.*,
        actual.service_minutes as actual_service_minutes,
        actual.served_by,
        actual.served_at,
        planned.ready_at,
        epoch(to_milliseconds(round((stored.departure_minute) * 60000)::bigint) - to_milliseconds(round((stored.start_minute) * 60000)::bigint)) / 60 as planned_service_minutes,
        epoch(stops.service_start - date) / 60 as start_minute
    from schedule_stops as stops
    inner join store.schedule_stops as stored using (run_id, date, courier_id, sequence)
    inner join store.requests as planned using (date, load_id, line)
    left join requests as actual on actual.date = stops.date and actual.request_id = stops.request_id
),

-- A reload comes before its trip's first stop, and opens when the trip's goods are ready.
calls as (
    select
        *,
        sequence::double as place,
        list_append([w.earliest for w in further_windows], earliest) as openings
    from stops
    union all by name
    select
        date,
        courier_id,
        min(sequence) - 0.5 as place,
        reloads.wait_minutes,
        epoch(loading_start - date) / 60 as start_minute,
        list(ready_at) as openings
    from schedule_reloads as reloads
    inner join stops using (date, courier_id, trip)
    group by date, courier_id, trip, reloads.wait_minutes, loading_start
),

-- How far the route would be behind its plan, had it never waited.
overruns as (
    select
        *,
        coalesce(sum(coalesce(actual_service_minutes - planned_service_minutes, 0)) over before, 0)
        - sum(wait_minutes) over so_far as overrun,
        -- How much earlier service could start; a break keeps the place that it had.
        if(wait_minutes > 0, 0, coalesce(
            list_min([(start_minute - epoch(opens) / 60 + 1440.001) % 1440 - 0.001 for opens in openings]), 'infinity'
        )) as leeway
    from calls
    window
        before as (partition by date, courier_id order by place rows between unbounded preceding and 1 preceding),
        so_far as (partition by date, courier_id order by place)
),

replay as (
    select
        *,
        overrun + greatest(0, max(-leeway - overrun) over (partition by date, courier_id order by place)) as delay,
        date + served_at as served
    from overruns
)

select
    date, -- The day.
    courier_id, -- The courier planned.
    sequence, -- The position planned.
    request_id, -- The request.
    customer_id, -- The customer.
    planned_service_minutes, -- The service time that the routes were made with.
    actual_service_minutes, -- The request's service_minutes as last loaded.
    service_start as planned_start, -- When service was planned to start.
    promised_from, -- The start of the range that could be promised.
    promised_until, -- Its end.
    on_time_probability, -- The chance that was stated for starting by the last window's end.
    latest, -- The first window's end.
    service_start + to_milliseconds(round((delay) * 60000)::bigint) as replayed_start, -- The start on the planned route with the actual service times. Each leg takes as long as planned, whatever the rush. Of several windows only the planned one's start counts: there is no wait for a later one.
    served + to_days(round(epoch(service_start - served) / 86400)::integer) as actual_start, -- From the request's served_at.
    served_by, -- The courier who really served it.
    further_windows -- The windows besides the first.
from replay
where sequence is not null

;
comment on view planned_vs_actual is 'One row per stop of the current schedules, beside what its request now says really happened.';
comment on column planned_vs_actual."date" is 'The day.';
comment on column planned_vs_actual."courier_id" is 'The courier planned.';
comment on column planned_vs_actual."sequence" is 'The position planned.';
comment on column planned_vs_actual."request_id" is 'The request.';
comment on column planned_vs_actual."customer_id" is 'The customer.';
comment on column planned_vs_actual."planned_service_minutes" is 'The service time that the routes were made with.';
comment on column planned_vs_actual."actual_service_minutes" is 'The request''s service_minutes as last loaded.';
comment on column planned_vs_actual."planned_start" is 'When service was planned to start.';
comment on column planned_vs_actual."promised_from" is 'The start of the range that could be promised.';
comment on column planned_vs_actual."promised_until" is 'Its end.';
comment on column planned_vs_actual."on_time_probability" is 'The chance that was stated for starting by the last window''s end.';
comment on column planned_vs_actual."latest" is 'The first window''s end.';
comment on column planned_vs_actual."replayed_start" is 'The start on the planned route with the actual service times. Each leg takes as long as planned, whatever the rush. Of several windows only the planned one''s start counts: there is no wait for a later one.';
comment on column planned_vs_actual."actual_start" is 'From the request''s served_at.';
comment on column planned_vs_actual."served_by" is 'The courier who really served it.';
comment on column planned_vs_actual."further_windows" is 'The windows besides the first.';
create or replace view moves as
select
    moves.date, -- The day.
    moves.request_id, -- The request.
    moves.courier_id, -- The courier it is held to.
    moves.after_id as after_request_id, -- The stop that it must follow; null if its place is free, or that stop was moved since.
    moves.is_first, -- True if it must be the route's first stop.
    moves.load_id -- For rvrp undo.
from (
-- Each request's last move, unless it is released. A place lapses when the stop before it is moved.
with latest as (
    from store.moves
    semi join (from store.loads where undone_by is null) using (load_id)
    qualify row_number() over (partition by date, request_id order by load_id desc) = 1
)

select
    moves.* replace (
        if(
            exists (
                from store.moves as later
                semi join (from store.loads where undone_by is null) using (load_id)
                where
                    (later.date, later.request_id) = (moves.date, moves.after_id)
                    and later.load_id > moves.load_id
                    and later.courier_id is not null
            ),
            null,
            moves.after_id
        ) as after_id
    )
from latest as moves
where moves.courier_id is not null
) as moves

;
comment on view moves is 'One row per request that rvrp move holds to a courier, until it is released.';
comment on column moves."date" is 'The day.';
comment on column moves."request_id" is 'The request.';
comment on column moves."courier_id" is 'The courier it is held to.';
comment on column moves."after_request_id" is 'The stop that it must follow; null if its place is free, or that stop was moved since.';
comment on column moves."is_first" is 'True if it must be the route''s first stop.';
comment on column moves."load_id" is 'For rvrp undo.';
create or replace view absences as
select
    absences.date, -- The day.
    absences.courier_id, -- The courier.
    absences.load_id -- For rvrp undo.
from (
from store.absences semi join (from store.loads where undone_by is null) using (load_id)
) as absences

;
comment on view absences is 'One row per courier and day that rvrp absent has marked off.';
comment on column absences."date" is 'The day.';
comment on column absences."courier_id" is 'The courier.';
comment on column absences."load_id" is 'For rvrp undo.';
create or replace view all_runs.backtests as
select
    planner, -- A method; hindsight, for all days solved together; or actual, for what the firm really did.
    same_courier_target, -- plan.same_courier, for search and hindsight.
    couriers, -- The size of fleet that was tried; null for the fleet as it is.
    start_date, -- The first day replayed.
    end_date, -- The last day replayed.
    days, -- Days with requests.
    requests, -- Requests on those days.
    unserved, -- Requests left out.
    drive_minutes, -- Driving, a day.
    wait_minutes, -- Waiting, a day.
    late_minutes, -- Lateness, a day.
    drive_minutes + wait_minutes + late_minutes as avoidable_minutes, -- Those three together.
    duty_minutes, -- Return minus departure, a day.
    same_courier_share, -- Repeat visits made by the courier of the previous one.
    arrival_shift_minutes, -- The mean change in service start between those visits.
    common_leg_minutes, -- Driving on legs that two days share, averaged over all pairs of days.
    seconds, -- Time to plan and replay.
    run_id, -- The backtest.
    run_id = max(run_id) over () as is_current, -- True for the backtest run last.
    kilometres, -- Driven, a day; null where it is not known.
    cost, -- By the couriers' costs, a day; null if they have none.
    arrival_shift_target -- plan.arrival_shift, if one was asked for.
from store.backtests

;
comment on view all_runs.backtests is 'One row per planner in the latest backtest. Superseded rows too.';
comment on column all_runs.backtests."planner" is 'A method; hindsight, for all days solved together; or actual, for what the firm really did.';
comment on column all_runs.backtests."same_courier_target" is 'plan.same_courier, for search and hindsight.';
comment on column all_runs.backtests."couriers" is 'The size of fleet that was tried; null for the fleet as it is.';
comment on column all_runs.backtests."start_date" is 'The first day replayed.';
comment on column all_runs.backtests."end_date" is 'The last day replayed.';
comment on column all_runs.backtests."days" is 'Days with requests.';
comment on column all_runs.backtests."requests" is 'Requests on those days.';
comment on column all_runs.backtests."unserved" is 'Requests left out.';
comment on column all_runs.backtests."drive_minutes" is 'Driving, a day.';
comment on column all_runs.backtests."wait_minutes" is 'Waiting, a day.';
comment on column all_runs.backtests."late_minutes" is 'Lateness, a day.';
comment on column all_runs.backtests."avoidable_minutes" is 'Those three together.';
comment on column all_runs.backtests."duty_minutes" is 'Return minus departure, a day.';
comment on column all_runs.backtests."same_courier_share" is 'Repeat visits made by the courier of the previous one.';
comment on column all_runs.backtests."arrival_shift_minutes" is 'The mean change in service start between those visits.';
comment on column all_runs.backtests."common_leg_minutes" is 'Driving on legs that two days share, averaged over all pairs of days.';
comment on column all_runs.backtests."seconds" is 'Time to plan and replay.';
comment on column all_runs.backtests."run_id" is 'The backtest.';
comment on column all_runs.backtests."is_current" is 'True for the backtest run last.';
comment on column all_runs.backtests."kilometres" is 'Driven, a day; null where it is not known.';
comment on column all_runs.backtests."cost" is 'By the couriers'' costs, a day; null if they have none.';
comment on column all_runs.backtests."arrival_shift_target" is 'plan.arrival_shift, if one was asked for.';
create or replace view backtests as
select "planner", "same_courier_target", "couriers", "start_date", "end_date", "days", "requests", "unserved", "drive_minutes", "wait_minutes", "late_minutes", "avoidable_minutes", "duty_minutes", "same_courier_share", "arrival_shift_minutes", "common_leg_minutes", "seconds", "run_id", "kilometres", "cost", "arrival_shift_target" from all_runs.backtests where is_current
;
comment on view backtests is 'One row per planner in the latest backtest.';
comment on column backtests."planner" is 'A method; hindsight, for all days solved together; or actual, for what the firm really did.';
comment on column backtests."same_courier_target" is 'plan.same_courier, for search and hindsight.';
comment on column backtests."couriers" is 'The size of fleet that was tried; null for the fleet as it is.';
comment on column backtests."start_date" is 'The first day replayed.';
comment on column backtests."end_date" is 'The last day replayed.';
comment on column backtests."days" is 'Days with requests.';
comment on column backtests."requests" is 'Requests on those days.';
comment on column backtests."unserved" is 'Requests left out.';
comment on column backtests."drive_minutes" is 'Driving, a day.';
comment on column backtests."wait_minutes" is 'Waiting, a day.';
comment on column backtests."late_minutes" is 'Lateness, a day.';
comment on column backtests."avoidable_minutes" is 'Those three together.';
comment on column backtests."duty_minutes" is 'Return minus departure, a day.';
comment on column backtests."same_courier_share" is 'Repeat visits made by the courier of the previous one.';
comment on column backtests."arrival_shift_minutes" is 'The mean change in service start between those visits.';
comment on column backtests."common_leg_minutes" is 'Driving on legs that two days share, averaged over all pairs of days.';
comment on column backtests."seconds" is 'Time to plan and replay.';
comment on column backtests."run_id" is 'The backtest.';
comment on column backtests."kilometres" is 'Driven, a day; null where it is not known.';
comment on column backtests."cost" is 'By the couriers'' costs, a day; null if they have none.';
comment on column backtests."arrival_shift_target" is 'plan.arrival_shift, if one was asked for.';
