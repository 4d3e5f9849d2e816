-- Each regular has the name and address of its latest request.
with latest as (
    select customer_id, arg_max(columns(['name', 'address', 'phone']), (date, request_id)) from requests group by all
)

select courier_id, customer_id, name, address, phone, lat, lon, epoch(usual_time) / 60 as start, trip
from master_stops
left join latest using (customer_id)
order by courier_id, sequence
