-- One row per courier of any whole fleet that stands: the first and the last that listed it, and what its
-- last row says of its van and hours.
with listed as (
    select couriers.*
    from internal.couriers_in_unit as couriers
    inner join store.loads using (load_id)
    where undone_by is null and kind = 'couriers' and date is null
)

select
    courier_id,
    min(load_id) as first_load,
    max(load_id) as last_load,
    first_load > (select min(load_id) from listed) as has_joined,
    last_load < (select max(load_id) from listed) as has_left,
    arg_max(
        [vehicle, (depot_id, depot_lat, depot_lon)::varchar, (shift_start, shift_end)::varchar, (capacity, capacities)::varchar, skills::varchar],
        (load_id, -line)
    ) as traits,
    arg_max_null(replaces, (load_id, -line)) as replaces
from listed
group by courier_id
order by courier_id
