-- One row per set of days, planner, curve and sigma: totals over the days, averaged over the firms.
select
    judged_on,
    planner || ' ' || curve as series,
    service_sigma,
    avg(unserved) as unserved,
    avg(duty_minutes) as duty_minutes,
    avg(late_minutes) as late_minutes,
    avg(common_leg_minutes) as common_leg_minutes,
    avg(same_courier_share) as same_courier_share
from results
group by all
order by judged_on desc, series, service_sigma
