select customer_id, lat, lon, days_present, probability, service, demand, earliest, latest
from store.estimates
where plan_id = $plan_id
order by customer_id
