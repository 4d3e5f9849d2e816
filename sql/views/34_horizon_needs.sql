-- One row per plan and kind of day: what the plan takes on such a day of its history.
select
    plan_id, -- The plan.
    needs.day_kind, -- typical is the median day by service time, and busy the 90th percentile.
    needs.like_date, -- That past day.
    needs.requests, -- Its requests.
    needs.unserved, -- Those that did not fit.
    needs.couriers, -- Couriers with at least one stop.
    needs.courier_hours, -- Duty time, over all routes.
    needs.kilometres, -- Along the routes; null where travel has no distances.
    plans.run_id, -- The run that made the plan.
    plans.is_in_force as is_current -- True for the plan in force.
from store.needs
inner join all_runs.plans using (plan_id)
