-- One row per planner and size of day. The gap is in avoidable minutes, over the days proved optimal.
select
    planner,
    requests_per_day as stops,
    count(*) filter (status = 'optimal') as proved,
    count(*) as days,
    100 * (sum(avoidable_minutes) filter (status = 'optimal') / sum(optimum) filter (status = 'optimal') - 1)
        as gap_percent,
    count(*) filter (status = 'optimal' and avoidable_minutes < optimum + 0.01) as at_optimum,
    sum(unserved)::bigint as unserved,
    avg(seconds) as proof_seconds
from results
group by all
order by planner, stops
