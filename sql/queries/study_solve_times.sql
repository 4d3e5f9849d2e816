-- One row per instance size, fleet, mean and formulation. A run that met the time limit counts as that long.
select
    formulation,
    customers,
    vehicles,
    mean,
    count(*) filter (status = 'optimal') as proved,
    count(*) as instances,
    avg(seconds) as seconds,
    median(seconds) as median_seconds,
    100 * avg(1 - lp_bound / cost::double) as lp_gap_percent
from results
group by all
order by formulation, customers, vehicles, mean
