select
    count(*) as days,
    sum(requests)::bigint as requests,
    sum(unserved)::bigint as unserved,
    avg(drive_minutes) as drive_minutes,
    avg(wait_minutes) as wait_minutes,
    avg(late_minutes) as late_minutes,
    avg(avoidable_minutes) as avoidable_minutes,
    if(count(kilometres) = count(*), avg(kilometres), null) as kilometres,
    sum(cost) / count(*) as cost,
    sum(same_courier_share * revisits) / nullif(sum(revisits), 0) as same_courier_share,
    sum(arrival_shift_minutes * timed_revisits) / nullif(sum(timed_revisits), 0) as arrival_shift_minutes
from daily_kpis
where run_id = $run_id
