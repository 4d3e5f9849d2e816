with untimed as (
    select date, request_id, true as is_untimed from requests where service_minutes is null
)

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
    -- The rest is for sheets, and in no table.
    load_kind,
    epoch(departure - service_start) / 60 as service_minutes,
    is_untimed is not null as is_service_estimated,
    extra::varchar as extra
from schedule_stops
left join untimed using (date, request_id)
where date between $first and $last
order by date, courier_id, sequence
