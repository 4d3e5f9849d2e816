-- Reads `numbers`: the current requests with those order numbers.
select date, request_id, lat, lon, placed_address, extra::varchar as extra
from store.requests
where superseded_by is null and lat is not null and request_id in (from numbers)
