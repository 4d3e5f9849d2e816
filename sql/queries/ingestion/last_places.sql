select customer_id, arg_max(lat, (date, request_id)) as lat, arg_max(lon, (date, request_id)) as lon
from store.requests
where superseded_by is null and lat is not null
group by customer_id
