-- Each regular has the name and address of its latest request.
with latest as (
    select customer_id, arg_max(extra::varchar, (date, request_id)) as extra from requests group by all
)

select courier_id, customer_id, extra, lat, lon, epoch(usual_time) / 60 as start, trip
from master_stops
left join latest using (customer_id)
order by courier_id, sequence
