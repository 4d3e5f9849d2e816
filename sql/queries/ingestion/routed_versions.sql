-- Reads `bad`, a file's rejected rows. Gives the line of each that has a stored version, and the courier
-- whose route that is on, or ''. A row with no number stands for its customer's only order of the day.
with stored as (
    select date, request_id, if(batch is not null and count(*) over (partition by date, customer_id) = 1, customer_id, request_id) as subject
    from store.requests
    where superseded_by is null and date in (select date from bad)
)

select bad.line, min(coalesce(courier_id, '')) as courier_id
from bad
inner join stored on stored.date = bad.date and subject = coalesce(bad.request_id, bad.customer_id)
left join schedule_stops as stops on (stops.date, stops.request_id) = (stored.date, stored.request_id)
group by all
