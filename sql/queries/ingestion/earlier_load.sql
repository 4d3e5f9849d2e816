-- The last load of the same bytes, preferring one that read them in the same way. Lists replace each
-- other and updates may go back and forth, so of those only the very last is a repeat. A load with no
-- digest was read as well as can be if it rejected nothing.
select
    load_id,
    run_id,
    coalesce(digest = $digest, kind = 'requests' and rows_rejected = 0 and (reading::json ->> 'date') is not distinct from $day) as is_read_alike,
    is_read_alike and (load_id = max(load_id) over () or (kind = 'requests' and not only_updates))
        as is_repeat
from store.loads
where replace(kind, 'rota', 'couriers') = $kind and undone_by is null
qualify sha256 = $sha256
order by is_repeat desc, load_id desc
limit 1
