-- Reads `incoming`, the accepted rows of a couriers file.

insert into store.couriers by name
select
    * replace (
        {time shift_start} as shift_start,
        {time shift_end} as shift_end,
        {time break_earliest} as break_earliest,
        {time break_latest} as break_latest,
        map_from_entries(capacities) as capacities
    ),
    $load_id as load_id
from incoming;

{query ingestion/current_couriers.sql}
