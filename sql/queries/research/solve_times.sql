-- One row per instance size, fleet, mean and formulation. A run that met the time limit counts as that
-- long, and its gap is to the best plan that any formulation found.
with runs as (
    select *, min(cost::double) over (partition by customers, vehicles, mean, seed) as best
    from results
)

select
    formulation,
    customers,
    vehicles,
    mean,
    count(*) filter (status = 'optimal') as proved,
    count(*) as instances,
    avg(seconds) as seconds,
    median(seconds) as median_seconds,
    100 * avg(1 - lp_bound / best) as lp_gap_percent
from runs
group by all
order by formulation, customers, vehicles, mean
