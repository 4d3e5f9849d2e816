-- One row per day and customer: the courier who served most of its orders, and when. Without a result, the
-- published route tells: on a day that had no plan or, with $by_routes, on any.
with routed as (
    select date, request_id, courier_id, epoch(service_start - date) / 60 as start
    from schedule_stops
    inner join store.schedules using (run_id, date)
    where plan_id is null or $by_routes
)

select date, customer_id, coalesce(served_by, courier_id) as courier, min(coalesce(start, epoch(served_at) / 60)) as start
from internal.requests
left join routed using (date, request_id)
where superseded_by is null and date between $first and $last and courier is not null
group by date, customer_id, courier
qualify row_number() over (partition by date, customer_id order by count(*) desc, courier) = 1
order by date, customer_id
