-- The last load of the same bytes, preferring one that read them in the same way. Couriers files
-- replace each other and updates may go back and forth, so of those only the very last is a repeat.
select
    load_id,
    run_id,
    reading = $reading as is_read_alike,
    is_read_alike and (load_id = max(load_id) over () or (kind = 'requests' and not only_updates))
        as is_repeat
from store.loads
where replace(kind, 'rota', 'couriers') = replace($kind, 'rota', 'couriers') and undone_by is null
qualify sha256 = $sha256
order by is_repeat desc, load_id desc
limit 1
