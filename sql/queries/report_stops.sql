select
    date,
    courier_id,
    request_id,
    customer_id,
    extra::varchar as extra,
    lat,
    lon,
    round(epoch(arrival - date) / 60, 1) as arrival,
    round(epoch(service_start - date) / 60, 1) as start,
    round(epoch(departure - date) / 60, 1) as departure,
    epoch(earliest) / 60 as earliest,
    epoch(latest) / 60 as latest,
    [[epoch(w.earliest) / 60, epoch(w.latest) / 60] for w in further_windows] as further,
    round(late_minutes, 1) as late,
    round(kilometres, 2) as km
from schedule_stops
where date between $first and $last
order by date, courier_id, sequence
