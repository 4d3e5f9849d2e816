-- One row per true distribution and plan. Costs are over the deterministic plan's, as planned.
select
    truth,
    plan,
    100 * avg(cost / deterministic_cost - 1) as planned_percent,
    100 * avg((cost + return_trips) / deterministic_cost - 1) as total_percent,
    100 * avg(overloaded_days) as overloaded_days_percent,
    100 * avg(worst_route_overloaded) as worst_route_percent
from results
group by all
order by truth, planned_percent, plan
