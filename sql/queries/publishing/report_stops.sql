select
    date,
    courier_id,
    request_id,
    customer_id,
    name,
    address,
    phone,
    lat,
    lon,
    floor(epoch(arrival - date) / 6) / 10 as arrival,
    floor(epoch(service_start - date) / 6) / 10 as start,
    floor(epoch(departure - date) / 6) / 10 as departure,
    epoch(earliest) / 60 as earliest,
    epoch(latest) / 60 as latest,
    [[epoch(w.earliest) / 60, epoch(w.latest) / 60] for w in further_windows] as further,
    round(late_minutes, 1) as late,
    late_cause,
    round(kilometres, 2) as km
from schedule_stops
where date between $first and $last
order by date, courier_id, sequence
