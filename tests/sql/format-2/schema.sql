CREATE SCHEMA all_runs;
CREATE SCHEMA store;
CREATE TABLE store.backtests(run_id INTEGER NOT NULL, planner VARCHAR NOT NULL, same_courier_target DOUBLE, couriers INTEGER, start_date DATE NOT NULL, end_date DATE NOT NULL, "days" INTEGER NOT NULL, requests INTEGER NOT NULL, unserved INTEGER NOT NULL, drive_minutes DOUBLE NOT NULL, wait_minutes DOUBLE NOT NULL, late_minutes DOUBLE NOT NULL, duty_minutes DOUBLE NOT NULL, same_courier_share DOUBLE, arrival_shift_minutes DOUBLE, common_leg_minutes DOUBLE, "seconds" DOUBLE NOT NULL);
CREATE TABLE store.couriers(load_id INTEGER NOT NULL, line INTEGER NOT NULL, courier_id VARCHAR NOT NULL, depot_lat DOUBLE, depot_lon DOUBLE, shift_start TIME NOT NULL, shift_end TIME NOT NULL, capacity DOUBLE, depot_id VARCHAR, skills VARCHAR[], weekdays INTEGER[], days_off DATE[], break_minutes DOUBLE, break_earliest TIME, break_latest TIME, extra JSON, superseded_by INTEGER);
CREATE TABLE store.erasures(run_id INTEGER NOT NULL, salt VARCHAR NOT NULL, sha256 VARCHAR NOT NULL);
CREATE TABLE store.estimates(plan_id INTEGER NOT NULL, customer_id VARCHAR NOT NULL, lat DOUBLE, lon DOUBLE, days_present INTEGER NOT NULL, probability DOUBLE NOT NULL, service STRUCT(nominal DOUBLE, largest DOUBLE, smallest DOUBLE, sum_absolute DOUBLE, sum_squares DOUBLE), demand STRUCT(nominal DOUBLE, largest DOUBLE, smallest DOUBLE, sum_absolute DOUBLE, sum_squares DOUBLE), earliest STRUCT(nominal DOUBLE, largest DOUBLE, smallest DOUBLE, sum_absolute DOUBLE, sum_squares DOUBLE), latest STRUCT(nominal DOUBLE, largest DOUBLE, smallest DOUBLE, sum_absolute DOUBLE, sum_squares DOUBLE), worst_service DOUBLE NOT NULL, worst_demand DOUBLE NOT NULL, worst_earliest DOUBLE NOT NULL, worst_latest DOUBLE NOT NULL);
CREATE TABLE store.format("version" INTEGER, views_sha256 VARCHAR);
CREATE TABLE store.habits(plan_id INTEGER NOT NULL, customer_id VARCHAR NOT NULL, courier_id VARCHAR NOT NULL, start_minute DOUBLE NOT NULL, courier_price DOUBLE NOT NULL, time_price DOUBLE NOT NULL);
CREATE TABLE store.listings(load_id INTEGER NOT NULL, date DATE NOT NULL, request_id VARCHAR NOT NULL, version_load_id INTEGER, version_line INTEGER, is_after_the_day BOOLEAN NOT NULL);
CREATE TABLE store.loads(load_id INTEGER NOT NULL, run_id INTEGER NOT NULL, kind VARCHAR NOT NULL, file VARCHAR NOT NULL, sha256 VARCHAR NOT NULL, reading VARCHAR NOT NULL, rows_read INTEGER NOT NULL, rows_loaded INTEGER NOT NULL, rows_repeated INTEGER NOT NULL, rows_rejected INTEGER NOT NULL, undone_by INTEGER, only_updates BOOLEAN, unit VARCHAR, unit_kg DOUBLE);
CREATE TABLE store.master_stops(plan_id INTEGER NOT NULL, courier_id VARCHAR NOT NULL, "sequence" INTEGER NOT NULL, customer_id VARCHAR NOT NULL, usual_start_minute DOUBLE NOT NULL);
CREATE TABLE store.needs(plan_id INTEGER NOT NULL, day_kind VARCHAR NOT NULL, like_date DATE NOT NULL, requests INTEGER NOT NULL, unserved INTEGER NOT NULL, couriers INTEGER NOT NULL, courier_hours DOUBLE NOT NULL, kilometres DOUBLE);
CREATE TABLE store."plans"(plan_id INTEGER NOT NULL, "method" VARCHAR NOT NULL, uncertainty VARCHAR NOT NULL, start_date DATE NOT NULL, end_date DATE NOT NULL, history_start DATE NOT NULL, history_end DATE NOT NULL, history_days INTEGER NOT NULL, same_courier_target DOUBLE, newcomer_price DOUBLE, calibration STRUCT("days" INTEGER, price DOUBLE, is_reached BOOLEAN, same_courier_share DOUBLE, avoidable_minutes DOUBLE, free_avoidable_minutes DOUBLE));
CREATE TABLE store.rejected_rows(load_id INTEGER NOT NULL, line INTEGER NOT NULL, reason VARCHAR NOT NULL, row_as_read JSON NOT NULL);
CREATE TABLE store.requests(load_id INTEGER NOT NULL, line INTEGER NOT NULL, date DATE NOT NULL, request_id VARCHAR NOT NULL, customer_id VARCHAR NOT NULL, lat DOUBLE, lon DOUBLE, earliest TIME, latest TIME, service_minutes DOUBLE, demand DOUBLE, priority DOUBLE, pinned_to VARCHAR, skills VARCHAR[], served_by VARCHAR, served_order DOUBLE, served_at TIME, extra JSON, superseded_by INTEGER, batch INTEGER, planned_load_id INTEGER, planned_line INTEGER, carried_from DATE, carried_id VARCHAR);
CREATE TABLE store.runs(run_id INTEGER NOT NULL, kind VARCHAR NOT NULL, status VARCHAR NOT NULL, started_at TIMESTAMP NOT NULL, finished_at TIMESTAMP, settings JSON NOT NULL, seed BIGINT NOT NULL, "version" VARCHAR NOT NULL, input_hashes JSON NOT NULL, timings JSON NOT NULL, message VARCHAR);
CREATE TABLE store.schedules(run_id INTEGER NOT NULL, date DATE NOT NULL, plan_id INTEGER NOT NULL, superseded_by INTEGER, clock_change_minute DOUBLE, clock_shift_minutes DOUBLE);
CREATE TABLE store.schedule_routes(run_id INTEGER NOT NULL, date DATE NOT NULL, courier_id VARCHAR NOT NULL, depot_lat DOUBLE, depot_lon DOUBLE, stops INTEGER NOT NULL, start_minute DOUBLE NOT NULL, return_minute DOUBLE NOT NULL, drive_minutes DOUBLE NOT NULL, wait_minutes DOUBLE NOT NULL, late_minutes DOUBLE NOT NULL, "load" DOUBLE NOT NULL, break_start_minute DOUBLE, break_minutes DOUBLE NOT NULL, overtime_probability DOUBLE NOT NULL);
CREATE TABLE store.schedule_stops(run_id INTEGER NOT NULL, date DATE NOT NULL, courier_id VARCHAR NOT NULL, "sequence" INTEGER NOT NULL, load_id INTEGER NOT NULL, line INTEGER NOT NULL, arrival_minute DOUBLE NOT NULL, start_minute DOUBLE NOT NULL, departure_minute DOUBLE NOT NULL, drive_minutes DOUBLE NOT NULL, wait_minutes DOUBLE NOT NULL, late_minutes DOUBLE NOT NULL, on_time_probability DOUBLE NOT NULL, promised_from_minute DOUBLE NOT NULL, promised_until_minute DOUBLE NOT NULL);
CREATE TABLE store.service_times(plan_id INTEGER NOT NULL, customer_id VARCHAR NOT NULL, "minutes" DOUBLE[] NOT NULL);
CREATE TABLE store.unserved(run_id INTEGER NOT NULL, date DATE NOT NULL, load_id INTEGER NOT NULL, line INTEGER NOT NULL, reason VARCHAR NOT NULL);
CREATE TABLE store.validations(run_id INTEGER NOT NULL, "scope" VARCHAR NOT NULL, check_name VARCHAR NOT NULL, date DATE, observed DOUBLE NOT NULL, lowest_allowed DOUBLE, highest_allowed DOUBLE, passed BOOLEAN NOT NULL, message VARCHAR);
create or replace view runs as
select
    run_id, -- Counts up from 1.
    kind, -- The step: ingest, plan, schedule, backtest, cancel, undo or forget.
    status, -- completed, failed or interrupted.
    started_at, -- When it started, in UTC.
    finished_at, -- When it ended, in UTC.
    epoch(finished_at - started_at) as seconds, -- How long it took.
    timings, -- Seconds for each of its tasks, as JSON.
    settings, -- All settings in force, as JSON.
    seed, -- The random seed.
    version, -- The version of rvrp.
    input_hashes, -- SHA-256 of each file whose rows it used, as JSON.
    message -- Its warnings, or why it failed.
from store.runs

;
create or replace view loads as
select
    load_id, -- Counts up from 1.
    run_id, -- The run that loaded it.
    kind, -- requests or couriers; or cancellation, carry-over or erasure.
    file, -- Its path when it was read, or what made the change.
    sha256, -- The hash of its bytes.
    rows_read, -- Loaded plus repeated plus rejected.
    rows_loaded, -- Rows accepted.
    rows_repeated, -- Exact copies of an earlier row of the file.
    rows_rejected, -- Rows in rejected_rows.
    undone_by -- The run that took it back.
from store.loads

;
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
    requests.superseded_by is null as is_current -- False once replaced or cancelled.
from store.requests
inner join store.loads using (load_id)

;
create or replace view requests as
select "date", "request_id", "customer_id", "lat", "lon", "earliest", "latest", "service_minutes", "demand", "priority", "pinned_to", "skills", "served_by", "served_order", "served_at", "extra", "file", "line", "run_id", "carried_from" from all_runs.requests where is_current
;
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
    couriers.superseded_by is null as is_current -- False once a later couriers file is loaded.
from (
-- Every version of a courier, with the capacity in the orders' unit where both are weights.
select couriers.* replace (
    coalesce(round(capacity * nullif(loads.unit_kg / orders.unit_kg, 1), 9), capacity) as capacity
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
create or replace view couriers as
select "courier_id", "depot_lat", "depot_lon", "shift_start", "shift_end", "capacity", "depot_id", "skills", "weekdays", "days_off", "break_minutes", "break_earliest", "break_latest", "extra", "run_id" from all_runs.couriers where is_current
;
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
create or replace view rejected_rows as
select "file", "line", "reason", "row_as_read", "kind", "run_id" from all_runs.rejected_rows where is_current
;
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
    calibration.price as courier_price_minutes, -- The price found for leaving a regular's usual courier.
    calibration.days as held_out_days, -- The past days on which it was found.
    calibration.is_reached as is_target_reached, -- Whether they reached the target.
    calibration.same_courier_share as held_out_same_courier_share, -- Their same-courier share.
    calibration.avoidable_minutes as held_out_avoidable_minutes, -- Their avoidable minutes a day.
    calibration.free_avoidable_minutes as held_out_free_minutes, -- The same with consistency off.
    plan_id as run_id, -- The run that made it.
    plan_id = max(plan_id) over () as is_current -- True for the plan made last.
from store.plans

;
create or replace view plans as
select "plan_id", "method", "uncertainty", "start_date", "end_date", "history_start", "history_end", "history_days", "same_courier_target", "courier_price_minutes", "held_out_days", "is_target_reached", "held_out_same_courier_share", "held_out_avoidable_minutes", "held_out_free_minutes", "run_id" from all_runs.plans where is_current
;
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
create or replace view customer_estimates as
select "plan_id", "customer_id", "lat", "lon", "days_present", "probability", "nominal_service_minutes", "service_deviation_minutes", "worst_service_minutes", "nominal_demand", "demand_deviation", "worst_demand", "nominal_earliest", "earliest_deviation_minutes", "worst_earliest", "nominal_latest", "latest_deviation_minutes", "worst_latest", "run_id" from all_runs.customer_estimates where is_current
;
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
    plans.is_current -- True for the plan made last.
from store.master_stops
inner join store.estimates using (plan_id, customer_id)
inner join all_runs.plans using (plan_id)

;
create or replace view master_stops as
select "plan_id", "courier_id", "sequence", "customer_id", "usual_time", "probability", "lat", "lon", "run_id" from all_runs.master_stops where is_current
;
create or replace view all_runs.usual_couriers as
select
    plan_id, -- The plan.
    customer_id, -- The customer.
    habits.courier_id, -- The usual courier.
    if(habits.time_price > 0, (time '00:00' + to_seconds(round((habits.start_minute) * 60))), null) as usual_time, -- When service usually starts.
    habits.courier_price as courier_price_minutes, -- What another courier must save to take the visit.
    habits.time_price * 60 as hour_price_minutes, -- What must be saved to move the visit by an hour.
    estimates.lat, -- Latitude in degrees.
    estimates.lon, -- Longitude in degrees.
    plans.run_id, -- The run that made the plan.
    plans.is_current -- True for the plan made last.
from store.habits
inner join store.estimates using (plan_id, customer_id)
inner join all_runs.plans using (plan_id)

;
create or replace view usual_couriers as
select "plan_id", "customer_id", "courier_id", "usual_time", "courier_price_minutes", "hour_price_minutes", "lat", "lon", "run_id" from all_runs.usual_couriers where is_current
;
create or replace view all_runs.horizon_needs as
select
    plan_id, -- The plan.
    needs.day_kind, -- typical is the median day by service time, and busy the 90th percentile.
    needs.like_date, -- That past day.
    needs.requests, -- Its requests.
    needs.unserved, -- Those that did not fit.
    needs.couriers, -- Couriers with at least one stop.
    needs.courier_hours, -- Duty time, over all routes.
    needs.kilometres, -- Straight lines along the routes, times travel.detour.
    plans.run_id, -- The run that made the plan.
    plans.is_current -- True for the plan made last.
from store.needs
inner join all_runs.plans using (plan_id)

;
create or replace view horizon_needs as
select "plan_id", "day_kind", "like_date", "requests", "unserved", "couriers", "courier_hours", "kilometres", "run_id" from all_runs.horizon_needs where is_current
;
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
    stops.wait_minutes, -- Waiting for the window to open.
    stops.late_minutes, -- How long after the latest start service starts.
    stops.on_time_probability, -- The chance of starting by the window's end, given the unknown service times.
    (date + to_milliseconds(round(((stops.promised_from_minute) + if((stops.promised_from_minute) >= clock_change_minute, clock_shift_minutes, 0)) * 60000)::bigint)) as promised_from, -- With the chance schedule.on_time, service starts after this ...
    (date + to_milliseconds(round(((stops.promised_until_minute) + if((stops.promised_until_minute) >= clock_change_minute, clock_shift_minutes, 0)) * 60000)::bigint)) as promised_until, -- ... and before this.
    requests.earliest, -- The window's start.
    requests.latest, -- The window's end.
    requests.demand, -- The request's load.
    requests.lat, -- Latitude in degrees.
    requests.lon, -- Longitude in degrees.
    requests.extra, -- The request's other columns, as JSON.
    stops.run_id, -- The run that scheduled it.
    schedules.superseded_by is null as is_current -- False once the day is scheduled again.
from store.schedule_stops as stops
inner join store.schedules using (run_id, date)
inner join store.requests using (date, load_id, line)

;
create or replace view schedule_stops as
select "date", "courier_id", "sequence", "request_id", "customer_id", "arrival", "service_start", "departure", "drive_minutes", "wait_minutes", "late_minutes", "on_time_probability", "promised_from", "promised_until", "earliest", "latest", "demand", "lat", "lon", "extra", "run_id" from all_runs.schedule_stops where is_current
;
create or replace view all_runs.schedule_routes as
select
    date, -- The day.
    routes.courier_id, -- The courier.
    routes.stops, -- Requests served.
    (date + to_milliseconds(round(((routes.start_minute) + if((routes.start_minute) >= clock_change_minute, clock_shift_minutes, 0)) * 60000)::bigint)) as start, -- When the courier leaves the depot, in local time.
    (date + to_milliseconds(round(((routes.return_minute) + if((routes.return_minute) >= clock_change_minute, clock_shift_minutes, 0)) * 60000)::bigint)) as "return", -- When the courier is back.
    routes.drive_minutes, -- Driving, the way home included.
    routes.wait_minutes, -- Waiting for windows to open.
    routes.late_minutes, -- Lateness, summed over the stops.
    routes.return_minute - routes.start_minute as duty_minutes, -- Return minus start; time at the depot before that is no duty.
    routes.load, -- Demand, summed over the stops.
    (date + to_milliseconds(round(((routes.break_start_minute) + if((routes.break_start_minute) >= clock_change_minute, clock_shift_minutes, 0)) * 60000)::bigint)) as break_start, -- When the break starts; after an early return, or before a late start.
    (date + to_milliseconds(round(((routes.break_start_minute + routes.break_minutes) + if((routes.break_start_minute + routes.break_minutes) >= clock_change_minute, clock_shift_minutes, 0)) * 60000)::bigint)) as break_end, -- When it ends.
    routes.overtime_probability, -- The chance of a return after the shift's end, given the unknown service times.
    routes.depot_lat, -- Latitude of the depot.
    routes.depot_lon, -- Longitude of the depot.
    run_id, -- The run that scheduled it.
    schedules.superseded_by is null as is_current -- False once the day is scheduled again.
from store.schedule_routes as routes
inner join store.schedules using (run_id, date)

;
create or replace view schedule_routes as
select "date", "courier_id", "stops", "start", "return", "drive_minutes", "wait_minutes", "late_minutes", "duty_minutes", "load", "break_start", "break_end", "overtime_probability", "depot_lat", "depot_lon", "run_id" from all_runs.schedule_routes where is_current
;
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
    select run_id, date, load_id, line, reason from store.unserved
    union all
    select run_id, date, load_id, line, 'loaded after the day was scheduled'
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
    schedules.superseded_by is null as is_current -- False once the day is scheduled again.
from left_out
inner join store.schedules using (run_id, date)
inner join store.requests using (load_id, line)

;
create or replace view unserved as
select "date", "request_id", "customer_id", "reason", "lat", "lon", "extra", "run_id" from all_runs.unserved where is_current
;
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
        coalesce(sum(return_minute - start_minute), 0) as duty_minutes
    from store.schedules
    left join store.schedule_routes using (run_id, date)
    group by all
),

left_out as (
    select run_id, date, count(*) as unserved from all_runs.unserved group by all
),

visits as (
    select run_id, date, customer_id, courier_id, service_start, is_current
    from all_runs.schedule_stops
    qualify row_number() over (partition by run_id, date, customer_id order by sequence, courier_id) = 1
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
    select run_id, date, load_id, line from store.schedule_stops
    union all
    select run_id, date, load_id, line from store.unserved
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

-- Results change nothing: not a request that comes with them, nor one that goes after its day.
outdated as (
    select run_id, date
    from considered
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
    (run_id, date) in (select (run_id, date) from outdated) as is_outdated, -- True if the day's requests have changed since it was scheduled; results do not count.
    schedules.plan_id, -- The master plan that it came from.
    run_id, -- The run that scheduled it.
    schedules.superseded_by is null as is_current -- False once the day is scheduled again.
from store.schedules
inner join route_totals using (run_id, date)
left join left_out using (run_id, date)
left join likeness using (run_id, date)

;
create or replace view daily_kpis as
select "date", "requests", "unserved", "couriers_used", "drive_minutes", "wait_minutes", "late_minutes", "avoidable_minutes", "duty_minutes", "revisits", "same_courier_share", "arrival_shift_minutes", "is_outdated", "plan_id", "run_id" from all_runs.daily_kpis where is_current
;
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
    schedules.superseded_by is null as is_current -- False once the day is scheduled yet again.
from changes
inner join store.schedules using (run_id, date)
where changes.change is not null

;
create or replace view schedule_changes as
select "date", "request_id", "change", "courier_before", "courier_after", "sequence_before", "sequence_after", "run_id" from all_runs.schedule_changes where is_current
;
create or replace view planned_vs_actual as
with stops as (
    select
        stops.*,
        actual.service_minutes as actual_service_minutes,
        actual.served_by,
        actual.served_at,
        epoch(to_milliseconds(round((stored.departure_minute) * 60000)::bigint) - to_milliseconds(round((stored.start_minute) * 60000)::bigint)) / 60 as planned_service_minutes,
        epoch(stops.service_start - date) / 60 as start_minute
    from schedule_stops as stops
    inner join store.schedule_stops as stored using (run_id, date, courier_id, sequence)
    left join requests as actual using (date, request_id)
),

-- How far the route would be behind its plan, had it never waited.
overruns as (
    select
        *,
        coalesce(sum(coalesce(actual_service_minutes - planned_service_minutes, 0)) over before, 0)
        - sum(wait_minutes) over so_far as overrun,
        -- How much earlier service could start; a break keeps the place that it had.
        case
            when wait_minutes > 0 then 0
            when earliest is not null then (start_minute - epoch(earliest) / 60 + 1440.001) % 1440 - 0.001
            else 'infinity'
        end as leeway
    from stops
    window
        before as (partition by date, courier_id order by sequence rows between unbounded preceding and 1 preceding),
        so_far as (partition by date, courier_id order by sequence)
),

replay as (
    select
        *,
        overrun + greatest(0, max(-leeway - overrun) over (partition by date, courier_id order by sequence)) as delay,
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
    on_time_probability, -- The chance that was stated for starting by the window's end.
    latest, -- The window's end.
    service_start + to_milliseconds(round((delay) * 60000)::bigint) as replayed_start, -- The start on the planned route with the actual service times.
    served + to_days(round(epoch(service_start - served) / 86400)::integer) as actual_start, -- From the request's served_at.
    served_by -- The courier who really served it.
from replay

;
create or replace view all_runs.backtests as
select
    planner, -- A method, or actual for what the firm really did.
    same_courier_target, -- plan.same_courier, for the search method.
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
    run_id = max(run_id) over () as is_current -- True for the backtest run last.
from store.backtests

;
create or replace view backtests as
select "planner", "same_courier_target", "couriers", "start_date", "end_date", "days", "requests", "unserved", "drive_minutes", "wait_minutes", "late_minutes", "avoidable_minutes", "duty_minutes", "same_courier_share", "arrival_shift_minutes", "common_leg_minutes", "seconds", "run_id" from all_runs.backtests where is_current
;
