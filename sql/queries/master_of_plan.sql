select courier_id, customer_id, usual_start_minute, trip
from store.master_stops
where plan_id = $plan_id
order by courier_id, sequence
