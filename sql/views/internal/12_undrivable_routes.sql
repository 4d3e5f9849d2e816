-- The current routes that none of their courier's rows, as they are now, can drive, unless they are done.
-- A courier who leaves the firm does not spoil the past: a fleet counts from the day it was loaded, and for
-- the last scheduled day.
with fleet_load as (
    select
        max(load_date) as since,
        greatest(max(load_date), (select max(load_date) from store.loads where kind = 'depots')) as depots_since
    from store.couriers inner join store.loads using (load_id) where superseded_by is null
),

current_schedules as (
    from store.schedules where superseded_by is null
),

driven_days as (
    select date from store.requests where superseded_by is null and not ({no_results})
)

select run_id, date, courier_id
from store.schedule_routes as routes
inner join current_schedules using (run_id, date)
left join internal.fleet using (courier_id)
cross join fleet_load
semi join (from store.schedule_stops where not is_fixed) using (run_id, date, courier_id)
where
    date not in (from driven_days)
    and (list_contains(days_off, date) or only_on = date or date >= least(since, (select max(date) from current_schedules)))
group by run_id, date, courier_id
having
    count(*) = count(*) filter (
        fleet.courier_id is null
        or list_contains(days_off, date)
        or not list_contains(weekdays, isodow(date))
        or only_on <> date
        or list_contains(other_days, date)
        or peak_loads[''] > capacity + 0.001
        or peak_loads[fleet.load_kind] > capacity + 0.001
        or [kind for kind in capacities if peak_loads[kind.key] > kind.value + 0.001] <> []
        or (date >= depots_since and abs(routes.depot_lat - fleet.depot_lat) + abs(routes.depot_lon - fleet.depot_lon) > 0.000001)
        or stops > max_stops
        or trips > max_trips
        or kilometres > max_km + 0.001
        or return_minute - start_minute - wait_minutes - coalesce(routes.break_minutes, 0)
        > max_work_minutes * case when fleet.break_minutes > 0 then 2 else 1 end + 0.01
        or return_minute - start_minute > max_duty_minutes + 0.01
        or (clock_change_minute is null and (start_minute < shift_start - 0.01 or return_minute > shift_end + 0.01))
    )
order by date, courier_id
