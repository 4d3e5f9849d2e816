-- One row per set of days, cut and buffer: totals over the days, averaged over the firms.
select
    judged_on,
    cut,
    buffer_percent,
    avg(unserved) as unserved,
    avg(duty_minutes) as duty_minutes,
    avg(late_minutes) as late_minutes,
    avg(common_leg_minutes) as common_leg_minutes
from results
group by all
order by judged_on desc, cut, buffer_percent
