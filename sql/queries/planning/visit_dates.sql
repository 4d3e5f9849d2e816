-- The days from $first to $last on which each customer was visited, or is to be. An order that its day's
-- routes left unserved was no visit, unless results say otherwise.
with left_out as (
    select date, request_id
    from store.unserved
    semi join (from store.schedules where superseded_by is null) using (run_id, date)
    inner join store.requests using (date, load_id, line)
)

select distinct customer_id, date
from store.requests
where
    superseded_by is null and date between $first and $last
    and not ({no_results} and (date, request_id) in (select (date, request_id) from left_out))
order by date
