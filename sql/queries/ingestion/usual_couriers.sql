-- The fleet's usual rows, those with the most weekdays first.
from store.couriers
where superseded_by is null and date is null
order by courier_id, len(weekdays) desc nulls first, line
