-- One row per plan and customer in its history.
select
    plan_id, -- The plan.
    customer_id, -- The customer.
    lat, -- Latitude when last seen.
    lon, -- Longitude when last seen.
    days_present, -- Days with a request.
    probability, -- Days present over operating days.
    service.nominal as nominal_service_minutes, -- Mean service time of a day present.
    sqrt(service.sum_squares / days_present) as service_deviation_minutes, -- Its standard deviation.
    worst_service as worst_service_minutes, -- Its worst case.
    demand.nominal as nominal_demand, -- Mean demand of a day present.
    sqrt(demand.sum_squares / days_present) as demand_deviation, -- Its standard deviation.
    worst_demand, -- Its worst case.
    {clock earliest.nominal} as nominal_earliest, -- Mean earliest start, within working hours.
    sqrt(earliest.sum_squares / days_present) as earliest_deviation_minutes, -- Its standard deviation.
    {clock least(worst_earliest, earliest.nominal + 720)} as worst_earliest, -- Its worst case, shown up to 12 hours later.
    {clock latest.nominal} as nominal_latest, -- Mean latest start, within working hours.
    sqrt(latest.sum_squares / days_present) as latest_deviation_minutes, -- Its standard deviation.
    {clock worst_latest} as worst_latest, -- Its worst case.
    plans.run_id, -- The run that made the plan.
    plans.is_in_force as is_current -- True for the plan in force.
from store.estimates
inner join all_runs.plans using (plan_id)
