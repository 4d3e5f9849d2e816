-- The courier who served each customer most often; of equals, the latest. Without a result, the
-- published route tells: on a day that had no plan or, with $by_routes, on any.
with routed as (
    select date, request_id, courier_id
    from schedule_stops
    inner join store.schedules using (run_id, date)
    where plan_id is null or $by_routes
),

visits as (
    select date, customer_id, coalesce(served_by, courier_id) as served_by
    from store.requests
    left join routed using (date, request_id)
    where superseded_by is null and date between $first and $last
)

select customer_id, served_by
from visits
where served_by is not null
group by customer_id, served_by
qualify row_number() over (partition by customer_id order by count(*) desc, max(date) desc, served_by) = 1
