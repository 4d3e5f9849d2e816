-- One row per scheduled day.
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
        case when count(kilometres) = count(courier_id) then coalesce(sum(kilometres), 0) end as kilometres,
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

-- Who came on each day: by its results, or else by its current routes. Routes that were made when the
-- results were already known are a replay, and count as driven.
came as (
    select
        date,
        customer_id,
        case when loads.run_id < stops.run_id then courier_id else coalesce(served_by, courier_id) end as courier,
        service_start
    from store.requests
    inner join store.loads using (load_id)
    left join (from all_runs.schedule_stops where is_current) as stops using (date, request_id, customer_id)
    where superseded_by is null and served_by is not null
    union all
    select date, customer_id, courier_id, service_start
    from (from all_runs.schedule_stops where is_current)
    anti join (from store.requests where superseded_by is null and served_by is not null) using (date, request_id, customer_id)
),

-- A superseded day, too, is compared with the days before it as they are now.
likeness as (
    select
        visits.run_id,
        visits.date,
        count(*) as revisits,
        count(previous.service_start) as timed_revisits,
        avg((visits.courier_id = previous.courier)::integer) as same_courier_share,
        avg(abs(
            epoch(visits.service_start - visits.date) - epoch(previous.service_start - previous.date)
        )) / 60 as arrival_shift_minutes
    from visits
    asof inner join (
        from came qualify row_number() over (partition by date, customer_id order by courier, service_start) = 1
    ) as previous
        on visits.customer_id = previous.customer_id and visits.date > previous.date
    group by all
),

considered as (
    select run_id, date, load_id, line, is_fixed from store.schedule_stops
    union all
    select run_id, date, load_id, line, false from store.unserved
),

wanted as (
    from internal.planned_requests where date in (select date from store.schedules)
),

fixed as (
    select run_id, date, request_id from considered inner join store.requests using (date, load_id, line) where is_fixed
),

-- Results change nothing: not a request that comes with them, nor one that goes after its day. Nor
-- does a change to a stop that was done.
outdated as (
    select run_id, date
    from (from considered where not is_fixed)
    anti join wanted using (load_id, line)
    inner join store.requests using (date, load_id, line)
    anti join internal.late_removals using (date, request_id)
    union
    select run_id, date
    from (from wanted where {no_results})
    inner join store.schedules using (date)
    anti join considered using (run_id, load_id, line)
    anti join fixed using (run_id, date, request_id)
    union
    select run_id, date from internal.undrivable_routes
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
    coalesce(revisits, 0) as revisits, -- Customers who were served before, by served_by or by published routes; weight the share by it.
    same_courier_share, -- The share of those served by the courier of their previous visit.
    arrival_shift_minutes, -- The mean change in their service start since that visit, where it was a published one.
    (run_id, date) in (select (run_id, date) from outdated) as is_outdated, -- True if the day's requests have changed since it was scheduled, or a route's courier is now off or has too short a shift, too small a vehicle or too low a limit. Results do not count.
    schedules.plan_id, -- The master plan that it came from; null for a day routed with none.
    run_id, -- The run that scheduled it.
    schedules.superseded_by is null as is_current, -- False once the day is scheduled again.
    kilometres, -- Driven, over all routes; null if that of any is not known.
    cost, -- Over all routes; null if no courier has costs.
    courier_pressure, -- The factor on the plan's price of a change: above 1 after days that fell behind the target.
    time_pressure, -- The same for the arrival shift. Both are null if the plan aims at neither.
    {moment now_minute} as as_of, -- The time given as --now, up to which the routes were left as they were.
    coalesce(timed_revisits, 0) as timed_revisits -- The revisits that the arrival shift is over; weight it by this.
from store.schedules
inner join route_totals using (run_id, date)
left join left_out using (run_id, date)
left join likeness using (run_id, date)
