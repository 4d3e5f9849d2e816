-- One row per set of days, planner, cut and buffer: totals over the days, averaged over the firms.
select
    judged_on,
    cut,
    buffer_percent,
    avg(unserved) as unserved,
    avg(duty_minutes) as duty_minutes,
    avg(late_minutes) as late_minutes,
    avg(common_leg_minutes) as common_leg_minutes,
    planner,
    planner || ' ' || cut as series
from results
group by judged_on, planner, cut, buffer_percent
order by judged_on desc, planner desc, cut, buffer_percent
