-- The current routes that the fleet, as it is now, cannot drive. A courier who leaves the firm does
-- not spoil the past: a fleet counts from the day it was loaded, and for the last scheduled day.
with fleet_load as (
    select max(load_date) as since from store.couriers inner join store.loads using (load_id) where superseded_by is null
),

current_schedules as (
    from store.schedules where superseded_by is null
),

fleet as ({query fleet}),

driven_days as (
    select date from store.requests where superseded_by is null and not ({no_results})
)

select run_id, date, routes.courier_id
from store.schedule_routes as routes
inner join current_schedules using (run_id, date)
left join fleet on fleet.courier_id = routes.courier_id and list_contains(weekdays, isodow(date))
left join (select distinct courier_id, unnest(days_off) as day_off, true as is_day_off from fleet) as absences
    on absences.courier_id = routes.courier_id and day_off = date
cross join fleet_load
cross join ({query load_kinds})
where
    stops > 0
    and date not in (from driven_days)
    and (is_day_off or date >= least(since, (select max(date) from current_schedules)))
    and (
        fleet.courier_id is null
        or is_day_off
        or coalesce(peak_loads[''], routes.load) > capacity + 0.001
        or peak_loads[main_kind] > capacity + 0.001
        or [kind for kind in capacities if peak_loads[kind.key] > kind.value + 0.001] <> []
        or stops > max_stops
        or trips > max_trips
        or return_minute - start_minute > max_duty_minutes + 0.01
        or (clock_change_minute is null and (start_minute < shift_start - 0.01 or return_minute > shift_end + 0.01))
    )
order by date, routes.courier_id
