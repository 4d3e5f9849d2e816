select
    date,
    courier_id,
    trip,
    date_trunc('second', arrival) as arrival,
    loading_start,
    date_trunc('second', departure) as departure,
    round(epoch(arrival - date) / 60, 1) as arrival_minute,
    round(epoch(loading_start - date) / 60, 1) as start_minute,
    round(epoch(departure - date) / 60, 1) as departure_minute,
    load_after,
    loads_after
from schedule_reloads
where date between $first and $last
order by date, courier_id, trip
