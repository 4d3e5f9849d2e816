select date, request_id, courier_id, sequence
from schedule_stops
where date between $first and $last
