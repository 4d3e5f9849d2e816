-- The customers of plan $plan_id, each with its latest request's name, address and phone. In each round the master
-- route comes first, and then the rarer customers by their usual times.
with latest as (
    select customer_id, arg_max(columns(['name', 'address', 'phone']), (date, request_id)) from requests group by all
),

master as (
    select plan_id, customer_id, sequence, usual_start_minute from internal.master_routes
)

select
    plan_id,
    courier_id,
    sequence,
    customer_id,
    strftime(date '2000-01-01' + {clock coalesce(usual_start_minute, start_minute)}, '%H:%M') as usual_time,
    round(probability, 3) as probability,
    round(requests / history_days, 3) as stops_a_day,
    is_assigned,
    lat,
    lon,
    name,
    address,
    phone
from internal.rounds
inner join store.estimates using (plan_id, customer_id)
inner join store.plans using (plan_id)
left join master using (plan_id, customer_id)
left join latest using (customer_id)
where plan_id = $plan_id
order by courier_id, sequence nulls last, start_minute nulls last, customer_id
