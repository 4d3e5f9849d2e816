-- In the order of their keys, so that the order of a file's rows never reaches a plan.
select
    load_id,
    line,
    date,
    request_id,
    customer_id,
    lat,
    lon,
    coalesce(epoch(earliest) / 60, 0) as earliest,
    coalesce(epoch(latest) / 60, 'infinity') as latest,
    service_minutes,
    coalesce(demand, 0) as demand,
    served_by,
    served_order
from store.requests
where superseded_by is null and date between $first and $last
order by date, request_id
