-- Order numbers that this load added, and that are open on just one other date. One that is on more
-- is a standing order's.
with open_requests as (
    from store.requests
    where superseded_by is null and batch is null and carried_from is null and {no_results}
),

twice as (
    select request_id from open_requests group by request_id having count(*) = 2
)

select request_id, abs(new.line) as line, new.date, other.date as other_date, new.customer_id = other.customer_id as is_same_customer
from twice
inner join open_requests as new using (request_id)
inner join open_requests as other using (request_id)
where new.line > 0 and new.load_id = $load_id and (other.load_id <> $load_id or other.line < new.line)
order by new.line
