select
    courier_id,
    coalesce(depot_id, 'depot') as depot_id,
    depot_lat,
    depot_lon,
    epoch(shift_start) / 60 as shift_start,
    epoch(shift_end) / 60 + if(shift_end < shift_start, 1440, 0) as shift_end,
    coalesce(capacity, 'infinity') as capacity
from store.couriers
where superseded_by is null
order by courier_id
