select
    date,
    courier_id,
    stops,
    epoch(start - date) / 60 as start_minute,
    epoch("return" - date) / 60 as return_minute,
    drive_minutes,
    late_minutes,
    load,
    depot_lat,
    depot_lon
from schedule_routes
where date between $first and $last
order by date, courier_id
