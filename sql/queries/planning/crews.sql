-- One row per day with requests and courier who works that day, with the shift as in internal.fleet. It
-- does not build on that query, which takes longer to prepare than most that use this one take to run.
select
    days.date,
    couriers.courier_id,
    epoch(couriers.shift_start) / 60 as shift_start,
    epoch(couriers.shift_end) / 60 + if(couriers.shift_end < couriers.shift_start, 1440, 0) as shift_end
from (select distinct date from store.requests where date between $first and $last) as days
inner join store.couriers
    on superseded_by is null and coalesce(couriers.date = days.date, list_contains(weekdays, isodow(days.date)), true)
anti join (
    select courier_id, unnest(list_append(days_off, date)) as date, false as is_for_all
    from store.couriers where superseded_by is null
    union all
    select courier_id, date, true from internal.current_absences
) as off on (off.courier_id, off.date) = (couriers.courier_id, days.date) and (is_for_all or couriers.date is null)
