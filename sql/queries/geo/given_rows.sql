-- The rows that came with coordinates and other columns: those of $customers or, with none, of all
-- customers and depots.
select kind, customer_id, lat, lon, extra, date, load_id, line
from (
    select 'requests' as kind, customer_id, lat, lon, extra, date, load_id, line
    from store.requests
    where placed_address is null
    union all
    select 'couriers', null, depot_lat, depot_lon, extra, null, load_id, line
    from store.couriers
    where load_id not in (select load_id from store.addresses)
)
where
    lat is not null
    and extra is not null
    and load_id in (select load_id from store.loads where undone_by is null)
    and ($customers::varchar[] is null or customer_id in (select unnest($customers::varchar[])))
