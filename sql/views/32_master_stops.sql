-- One row per plan, courier and position in the master route.
select
    plan_id, -- The plan.
    master_stops.courier_id, -- The courier.
    master_stops.sequence, -- The position, from 1.
    customer_id, -- The customer.
    {clock master_stops.usual_start_minute} as usual_time, -- When service usually starts; for two-phase, in the worst case.
    estimates.probability, -- The customer's share of days with a request.
    estimates.lat, -- Latitude in degrees.
    estimates.lon, -- Longitude in degrees.
    plans.run_id, -- The run that made the plan.
    plans.is_in_force as is_current, -- True for the plan in force.
    master_stops.trip -- The trip from the depot, from 1.
from internal.master_routes as master_stops
inner join store.estimates using (plan_id, customer_id)
inner join all_runs.plans using (plan_id)
