-- One row per factor, level and formulation. A run that met the time limit counts as that long.
select
    factor,
    formulation,
    level,
    count(*) filter (status = 'optimal') as proved,
    count(*) as instances,
    avg(seconds) as seconds,
    100 * avg(1 - lp_bound / optimum) as lp_gap_percent,
    avg(asymmetry) as asymmetry,
    avg(triangle_violations) as triangle_violations
from results
group by all
order by factor, formulation, level
