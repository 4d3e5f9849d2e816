-- The files whose latest reading rejected one of $addresses, and the fleet's if it has one.
select file, sha256, kind, reading::json ->> 'date' as date
from store.loads
where
    load_id in (select max(load_id) from store.loads where undone_by is null group by kind, sha256)
    and load_id in (
        select load_id
        from store.addresses
        where list_contains($addresses, address) and (lat is null or load_id in (select load_id from store.couriers where superseded_by is null))
    )
    and (kind in ('requests', 'customers') or load_id in (select load_id from store.couriers where superseded_by is null))
order by load_id
