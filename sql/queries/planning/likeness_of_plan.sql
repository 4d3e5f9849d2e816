-- One row per day before $first that was scheduled with the plan, over its visits that follow another.
-- A change is forced if one of the two couriers was off on the other's day, or that was not scheduled.
with crews as (
    select run_id, date, list(courier_id) as crew from store.schedule_routes group by all
),

revisits as (
    select
        date,
        plan_id,
        courier <> lag(courier) over earlier as is_change,
        lag(run_id) over earlier is null as is_untimed,
        if(is_untimed, null, floor(60 * abs(start - lag(start) over earlier))) as shift_seconds,
        list_contains(crew, lag(courier) over earlier) and list_contains(lag(crew) over earlier, courier) as both_worked
    from ({query planning/known_visits.sql})
    left join crews using (run_id, date)
    window earlier as (partition by customer_id order by date)
    qualify lag(courier) over earlier is not null
)

select
    count(*) as revisits,
    count(*) filter (is_change) as changes,
    coalesce(sum(shift_seconds), 0)::bigint as shift_seconds,
    count(*) filter (is_change and (is_untimed or not both_worked)) as forced,
    count(*) filter (is_untimed) as untimed
from revisits
where plan_id = $plan_id
group by date
order by date
