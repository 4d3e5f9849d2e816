select customer_id, minutes from store.service_times where plan_id = $plan_id
