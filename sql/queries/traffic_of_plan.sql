select traffic from store.plans where plan_id = $plan_id
