with untimed as (
    select date, request_id, true as is_untimed from requests where service_minutes is null
),

-- A request has a batch if rvrp invented its key. A carried one has the order number of its original.
order_numbers as (
    select
        stops.run_id,
        stops.date,
        requests.request_id,
        coalesce(requests.carried_id, requests.request_id) as order_number
    from store.schedule_stops as stops
    inner join store.requests using (date, load_id, line)
    where
        stops.date between $first and $last
        and (coalesce(requests.carried_from, stops.date), order_number) not in (
            select (date, request_id) from store.requests where batch is not null
        )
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
    -- The rest is for sheets and notices, and in no table.
    order_number,
    regexp_full_match(customer_id, '-?[0-9.]+,-?[0-9.]+') as is_named_by_place,
    load_kind,
    epoch(departure - service_start) / 60 as service_minutes,
    is_untimed is not null as is_service_estimated,
    name,
    address,
    phone,
    extra::varchar as extra,
    date + to_minutes({told_from epoch(promised_from - date) / 60}::bigint) as told_from,
    date + to_minutes({told_until epoch(promised_until - date) / 60}::bigint) as told_until,
    promise_changed_by,
    estimated_demand is not null as is_load_estimated
from schedule_stops
inner join (select run_id, date, courier_id, sequence, promise_changed_by from store.schedule_stops) using (run_id, date, courier_id, sequence)
left join order_numbers using (run_id, date, request_id)
left join untimed using (date, request_id)
where date between $first and $last
order by date, courier_id, sequence
