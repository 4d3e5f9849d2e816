-- One row per customer of the days from $first to $last who was visited before them. The crew is null
-- unless that was on a scheduled day.
with last_visits as (
    from ({query planning/known_visits.sql})
    where customer_id in (
        select customer_id from internal.planned_requests where date between $first and $last
        union
        select customer_id from store.requests where superseded_by is null and date between $first and $last
    )
    qualify row_number() over (partition by customer_id order by date desc) = 1
),

crews as (
    select run_id, date, list(courier_id) as crew from store.schedule_routes group by all
),

at_work as (
    select date, list(distinct served_by) as seen_at_work
    from store.requests
    where superseded_by is null and served_by is not null and date in (select date from last_visits where run_id is null)
    group by date
)

select customer_id, courier, coalesce(start, 'nan') as start, crew, seen_at_work
from last_visits
left join crews using (run_id, date)
left join at_work using (date)
