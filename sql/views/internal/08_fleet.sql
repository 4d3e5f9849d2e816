-- One row per courier and set of weekdays, and one for each of its single days. On its
-- `other_days`, such a row holds in place of a usual one.
-- Times are minutes after the day's midnight.
with clock_times as (
    select
        *,
        list_sort(list_distinct(flatten(list(coalesce(map_keys(capacities), [])) over ()))) as named_kinds,
        epoch(shift_start) / 60 as leaves,
        epoch(shift_end) / 60 + case when shift_end < shift_start then 1440 else 0 end as back,
        epoch(break_earliest) / 60 + case when shift_end < shift_start and break_earliest <= shift_end then 1440 else 0 end as rest_from,
        epoch(break_latest) / 60 + case when shift_end < shift_start and break_latest <= shift_start then 1440 else 0 end as rest_until
    from internal.couriers_in_unit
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
    [lower(skill) for skill in coalesce(skills, [])] as skills,
    case when date is null then coalesce(weekdays, [1, 2, 3, 4, 5, 6, 7]) else [isodow(date)::integer] end as weekdays,
    case when date is null then flatten(list(coalesce(days_off, [])) over (partition by courier_id, date)) else [] end
    || coalesce(absent_on, []) as days_off,
    date as only_on,
    case when date is null then coalesce(list(date) filter (date is not null) over (partition by courier_id), []) else [] end as other_days,
    vehicle,
    replaces,
    coalesce(break_minutes, 0) as break_minutes,
    coalesce(rest_from, 0) as break_earliest,
    coalesce(rest_until, case when rest_from is null then 'infinity'::double else back end) as break_latest,
    load_kind,
    [{key: kind, value: coalesce(capacities[kind], 'infinity')} for kind in named_kinds] as capacities,
    coalesce(max_trips, 1) as max_trips,
    coalesce(reload_minutes, 0) as reload_minutes,
    coalesce("returns", true) as "returns",
    end_id,
    end_lat,
    end_lon,
    coalesce(max_duty_minutes, 'infinity') as max_duty_minutes,
    coalesce(max_stops, 'infinity') as max_stops,
    coalesce(max_km, 'infinity') as max_km,
    coalesce(max_work_minutes, 'infinity') as max_work_minutes,
    coalesce(fixed_cost, 0) as fixed_cost,
    coalesce(cost_per_km, 0) as cost_per_km,
    coalesce(cost_per_hour, 0) as cost_per_hour,
    coalesce(speed_factor, 1) as speed_factor
from clock_times
left join (select courier_id, list(date order by date) as absent_on from internal.current_absences group by courier_id) using (courier_id)
order by courier_id, only_on nulls first, len(weekdays) desc, weekdays
