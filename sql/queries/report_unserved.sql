select date, request_id, customer_id, reason, lat, lon, short_of
from unserved
where date between $first and $last
order by date, request_id
