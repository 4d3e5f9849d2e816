select distinct unnest(json_extract_string(reading::json, '$.headers.*')) as header
from store.loads
where kind = 'customers' or load_id in (select load_id from store.schedule_stops where date between $first and $last)
