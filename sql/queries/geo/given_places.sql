-- The latest place of each address that came with coordinates, the latest first: those of $customers or,
-- with none, of all customers and depots.
select customer_id, address, arg_max(lat, (date, load_id, line)) as lat, arg_max(lon, (date, load_id, line)) as lon
from (
    select customer_id, address, lat, lon, date, load_id, line from store.requests where placed_address is null
    union all
    select customer_id, address, lat, lon, date '9999-01-01', load_id, line from store.customers where placed_address is null
    union all
    select null, address, lat, lon, date '0001-01-01', load_id, line from store.depots where placed_address is null
    union all
    select null, depot_address, depot_lat, depot_lon, date '0001-01-01', load_id, line
    from store.couriers
    where load_id not in (select load_id from store.addresses)
)
where
    lat is not null
    and address is not null
    and load_id in (select load_id from store.loads where undone_by is null)
    and ($customers::varchar[] is null or customer_id in (select unnest($customers::varchar[])))
group by all
order by max(date) desc, customer_id, address
