-- Windows are minutes after the day's midnight. Where a shift of that day runs over midnight, a time
-- in the small hours means the next morning: up to `dawn`, halfway between the last return and the
-- first start. So does a window that meets a shift only then.
with nights as (
    select
        date,
        min(shift_start) as first_start,
        max(shift_end) - 1440 as last_return,
        least(first_start, (last_return + first_start) / 2) as dawn
    from ({query crews})
    group by date
    having last_return > 0
),

versions as (
    from store.requests where superseded_by is null and not $as_planned
    union all
    from ({query planned_requests}) where $as_planned
),

clock_times as (
    select
        *,
        epoch(earliest) / 60 as opens,
        epoch(latest) / 60 as closes,
        closes between coalesce(opens, 0) and first_start
        and coalesce(opens < last_return, closes < 720) as is_only_met_then
    from versions
    left join nights using (date)
    where date between $first and $last
)

select
    load_id,
    line,
    date,
    request_id,
    customer_id,
    lat,
    lon,
    coalesce(opens + if((opens < dawn and coalesce(closes, 0) < dawn) or is_only_met_then, 1440, 0), 0) as earliest,
    coalesce(closes + if(closes < dawn or closes < opens or is_only_met_then, 1440, 0), 'infinity') as latest,
    service_minutes,
    coalesce(demand, 0) as demand,
    coalesce(priority, 0) as priority,
    coalesce(pinned_to, '') as pinned_to,
    {skills skills} as skills,
    served_by,
    served_order,
    served_at
from clock_times
