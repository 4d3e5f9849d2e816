-- One row per search plan and customer in its history. A new address follows the nearest of them.
select
    plan_id, -- The plan.
    customer_id, -- The customer.
    coalesce(assigned.courier_id, habits.courier_id) as courier_id, -- The usual courier.
    case when habits.time_price > 0 then {clock habits.start_minute} end as usual_time, -- When service usually starts.
    habits.courier_price as courier_price_minutes, -- About what another courier must save to take the visit, for the change and the change back.
    habits.time_price * 60 as hour_price_minutes, -- Likewise, to move the visit by an hour.
    estimates.lat, -- Latitude in degrees.
    estimates.lon, -- Longitude in degrees.
    plans.run_id, -- The run that made the plan.
    plans.is_in_force as is_current, -- True for the plan in force.
    coalesce(assigned.is_held, false) as is_assigned -- True while rvrp assign holds it with that courier.
from store.habits
inner join store.estimates using (plan_id, customer_id)
inner join all_runs.plans using (plan_id)
left join internal.plan_assignments as assigned using (plan_id, customer_id)
