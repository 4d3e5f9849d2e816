-- One row per family, clustering ratio and deviation. Robustness pays on an instance where it has a
-- plan, and its extra cost is a smaller share than the unmet demand that it avoids.
select
    family,
    clustering,
    percent,
    100 * avg(r_ud) as unmet_percent,
    100 * avg(r_rd::double) as cost_percent,
    count(r_rd) as with_plan,
    count(*) filter (r_rd::double < r_ud) as pays_at_worst,
    count(*) filter (r_rd::double < saved_on_average) as pays_on_average,
    count(*) as instances
from results
group by all
order by family, clustering, percent
