select
    date,
    courier_id,
    stops,
    epoch(start - date) / 60 as start_minute,
    epoch("return" - date) / 60 as return_minute,
    drive_minutes,
    late_minutes,
    load,
    break_start,
    break_end,
    epoch(break_start - date) / 60 as break_start_minute,
    epoch(break_end - date) / 60 as break_end_minute,
    overtime_probability,
    depot_lat,
    depot_lon
from schedule_routes
where date between $first and $last
order by date, courier_id
