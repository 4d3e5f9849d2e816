-- Couriers files replace each other, so only the last one counts as loaded.
select run_id
from store.loads
where kind = $kind
qualify
    sha256 = $sha256
    and reading = $reading
    and (kind = 'requests' or load_id = max(load_id) over ())
order by load_id desc
limit 1
