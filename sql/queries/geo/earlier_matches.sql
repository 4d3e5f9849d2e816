-- The latest first.
select customer_id, address, quality, lat, lon, matched, note
from store.addresses
where
    source in ('map', 'geocoder')
    and load_id in (select load_id from store.loads where undone_by is null)
    and ($customers::varchar[] is null or customer_id in (select unnest($customers::varchar[])))
qualify row_number() over (partition by customer_id, address order by load_id desc) = 1
order by load_id desc, line
