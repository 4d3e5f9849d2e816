select
    date,
    courier_id,
    sequence,
    request_id,
    customer_id,
    date_trunc('second', arrival) as arrival,
    date_trunc('second', service_start) as service_start,
    date_trunc('second', departure) as departure,
    left(earliest::varchar, 5) as earliest,
    left(latest::varchar, 5) as latest,
    round(late_minutes, 1) as late_minutes,
    round(on_time_probability, 3) as on_time_probability,
    date_trunc('second', promised_from) as promised_from,
    date_trunc('second', promised_until) as promised_until,
    demand,
    lat,
    lon,
    extra::varchar as extra
from schedule_stops
where date between $first and $last
order by date, courier_id, sequence
