-- One row per draw and deviation. Costs are means over the cells where both protections have a plan.
select
    draw,
    percent,
    100 * avg(unmet_demand / total_demand) as unmet_percent,
    avg(try_cast(published_unmet as double)) as published_unmet,
    100 * avg(customers_cost::double / deterministic_cost - 1) as cost_percent,
    100 * avg(1 - routes_cost::double / customers_cost::double) as routes_save_percent,
    count(*) filter (customers_status = 'infeasible') as infeasible,
    count(*) filter (customers_status = 'unknown') as open,
    count(*) filter (customers_status = 'infeasible' and routes_cost is not null) as rescued_by_routes,
    count(*) filter (published_cost = 'NA' and customers_cost is not null) as na_planned,
    count(*) filter (published_cost = 'NA' and customers_status = 'infeasible') as na_infeasible,
    string_agg(instance, ' ' order by instance)
        filter (published_cost = 'NA' and customers_status = 'unknown') as na_open
from results
group by all
order by draw, percent
