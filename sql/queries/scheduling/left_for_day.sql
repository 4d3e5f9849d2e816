-- What the last scheduled day before $date left behind, unless it was sent again or carried over. A
-- copy counts even if it has since been cancelled, but not if rvrp withdrew it or it was undone.
with copies as (
    select carried_from, carried_id
    from store.requests
    left join store.listings on (listings.load_id, listings.date, listings.request_id) = (superseded_by, requests.date, requests.request_id)
    left join store.loads on loads.load_id = listings.load_id
    where carried_from is not null and (superseded_by is null or (loads.kind <> 'carry-over' and undone_by is null))
)

select *
from ({query scheduling/left_behind.sql}) as left_behind
where
    date = (select max(date) from store.schedules where superseded_by is null and date < $date)
    and not exists (from copies where (copies.carried_from, copies.carried_id) = (left_behind.date, left_behind.request_id))
    and not exists (
        from store.requests as later
        where
            later.superseded_by is null and later.date > left_behind.date and left_behind.batch is null
            and (later.request_id, later.customer_id) = (left_behind.request_id, left_behind.customer_id)
    )
order by request_id
