select aim from store.plans where plan_id = $plan_id
