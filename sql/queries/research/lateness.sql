-- One row per variation and rule for ties: minutes a day, averaged over the firms.
select
    'windows: ' || windows || '; weights: ' || weights as variation,
    ties,
    avg(late_minutes / judged_days) filter (planner = 'two-phase') as late_minutes,
    avg(late_minutes / judged_days) filter (planner = 'independent') as independent_late_minutes,
    avg(drive_minutes / judged_days) filter (planner = 'two-phase') as drive_minutes,
    avg(drive_minutes / judged_days) filter (planner = 'independent') as independent_drive_minutes
from results
group by all
order by variation, ties desc
