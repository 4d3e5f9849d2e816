-- The headers that stored requests with no order number only carry along, on the days in `dates`.
select distinct unnest(json_keys(extra)) as header
from store.requests
where superseded_by is null and batch is not null and date in (from dates)
