-- The keys on the dates in `dates` that are not free to be invented, or that were cancelled by hand.
select distinct date, request_id, customer_id, coalesce(successor.kind = 'cancellation', false) as is_cancelled
from store.requests
inner join store.loads using (load_id)
left join store.loads as successor on successor.load_id = superseded_by
where date in (from dates) and loads.undone_by is null and (contains(request_id, '#') or is_cancelled)
