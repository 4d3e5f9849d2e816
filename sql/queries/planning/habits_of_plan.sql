select customer_id, lat, lon, courier_id, start_minute, courier_price, time_price, newcomer_price
from store.habits
inner join store.estimates using (plan_id, customer_id)
inner join store.plans using (plan_id)
where plan_id = $plan_id
order by customer_id
