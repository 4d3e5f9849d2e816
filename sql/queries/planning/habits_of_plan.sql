-- An assignment takes the place of the plan's courier, who then counts as the former one.
select
    customer_id,
    lat,
    lon,
    coalesce(assigned.courier_id, habits.courier_id) as courier_id,
    if(assigned.courier_id <> habits.courier_id, habits.courier_id, coalesce(former.courier_id, '')) as former,
    coalesce(is_held, false) as is_held,
    habits.start_minute,
    courier_price,
    time_price,
    least_price,
    newcomer_price
from store.habits
inner join store.estimates using (plan_id, customer_id)
inner join store.plans using (plan_id)
left join store.former_rounds as former using (plan_id, customer_id)
left join internal.plan_assignments as assigned using (plan_id, customer_id)
where plan_id = $plan_id
order by customer_id
