-- One row per day before $first that was scheduled with the plan, over its visits that follow one on a
-- scheduled day.
with revisits as (
    select
        date,
        plan_id,
        courier <> lag(courier) over earlier as is_change,
        floor(60 * abs(start - lag(start) over earlier)) as shift_seconds
    from ({query known_visits})
    window earlier as (partition by customer_id order by date)
    qualify lag(run_id) over earlier is not null
)

select
    count(*) as revisits,
    count(*) filter (is_change) as changes,
    coalesce(sum(shift_seconds), 0)::bigint as shift_seconds
from revisits
where plan_id = $plan_id
group by date
order by date
