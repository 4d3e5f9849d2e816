-- One row per day before $first that was scheduled with the plan, over its visits that follow one on a
-- scheduled day. A change is forced if one of the two couriers was off on the other's day.
with crews as (
    select run_id, date, list(courier_id) as crew from store.schedule_routes group by all
),

revisits as (
    select
        date,
        plan_id,
        courier <> lag(courier) over earlier as is_change,
        floor(60 * abs(start - lag(start) over earlier)) as shift_seconds,
        list_contains(crew, lag(courier) over earlier) and list_contains(lag(crew) over earlier, courier) as both_worked
    from ({query planning/known_visits.sql})
    left join crews using (run_id, date)
    window earlier as (partition by customer_id order by date)
    qualify lag(run_id) over earlier is not null
)

select
    count(*) as revisits,
    count(*) filter (is_change) as changes,
    coalesce(sum(shift_seconds), 0)::bigint as shift_seconds,
    count(*) filter (is_change and not both_worked) as forced
from revisits
where plan_id = $plan_id
group by date
order by date
