-- The latest place of each customer and address, of the rows with those other columns.
select
    customer_id,
    json_extract_string(extra, $paths) as cells,
    arg_max(lat, (date, load_id, line)) as lat,
    arg_max(lon, (date, load_id, line)) as lon,
    date '9999-01-01' - max(date) as age
from ({query geo/given_rows.sql})
where kind = $kind and json_keys(extra) = $headers
group by all
