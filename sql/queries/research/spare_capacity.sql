-- One row per way, clustering ratio and reserve. A positive cost means that the robust plan is dearer.
select
    way,
    clustering,
    reserve,
    100 * avg(r_ud) as unmet_percent,
    100 * avg(r_rd::double) as cost_percent
from results
group by all
order by way desc, clustering, reserve
