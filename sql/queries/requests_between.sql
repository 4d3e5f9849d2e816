-- In the order of their keys, so that the order of a file's rows never reaches a plan.
-- Windows are minutes after the day's midnight. Where a shift runs over midnight, a time in the
-- small hours means the next morning: up to halfway between the last return and the first start.
with night as (
    select
        if(max(shift_end) > 1440, least(min(shift_start), (max(shift_end) - 1440 + min(shift_start)) / 2), 0)
            as dawn
    from ({query fleet})
),

clock_times as (
    select *, epoch(earliest) / 60 as opens, epoch(latest) / 60 as closes
    from store.requests
    where superseded_by is null and date between $first and $last
)

select
    load_id,
    line,
    date,
    request_id,
    customer_id,
    lat,
    lon,
    coalesce(opens + if(opens < dawn and coalesce(closes, 0) < dawn, 1440, 0), 0) as earliest,
    coalesce(closes + if(closes < dawn or closes < opens, 1440, 0), 'infinity') as latest,
    service_minutes,
    coalesce(demand, 0) as demand,
    coalesce(priority, 0) as priority,
    coalesce(pinned_to, '') as pinned_to,
    [lower(skill) for skill in coalesce(skills, [])] as skills,
    served_by,
    served_order
from clock_times
cross join night
order by date, request_id
