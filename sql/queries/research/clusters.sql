-- One row per family, uncertainty set, deviation and clustering ratio.
select
    family,
    uncertainty || ' ' || percent || '%' as deviation,
    clustering,
    100 * avg(r_ud) as unmet_percent,
    100 * avg(r_rd::double) as cost_percent,
    count(*) filter (r_rd is null) as without_plan
from results
group by family, uncertainty, percent, clustering
order by family, uncertainty = 'hull' desc, uncertainty, percent, clustering
