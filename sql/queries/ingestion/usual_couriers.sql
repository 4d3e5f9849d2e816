-- The fleet's usual rows as a file would give them, those with the most weekdays first.
select
    couriers.* exclude (load_id, line, superseded_by, extra) replace (
        epoch(shift_start) / 60 as shift_start,
        epoch(shift_end) / 60 as shift_end,
        epoch(break_earliest) / 60 as break_earliest,
        epoch(break_latest) / 60 as break_latest,
        map_entries(capacities) as capacities
    ),
    unit
from store.couriers
inner join store.loads using (load_id)
where superseded_by is null and date is null
order by courier_id, len(weekdays) desc nulls first, line
