-- Reads `incoming`, the new versions of requests, and `repeated`, the stored ones that still hold.
update store.requests set superseded_by = $load_id
from incoming
where superseded_by is null and requests.date = incoming.date and requests.request_id = incoming.request_id;

insert into store.requests by name
select
    * replace (
        {time earliest} as earliest,
        {time latest} as latest,
        {time served_at} as served_at,
        {time ready_at} as ready_at,
        [struct_pack(earliest := {time w.earliest}, latest := {time w.latest}) for w in further_windows] as further_windows,
        map_from_entries(demands) as demands,
        map_from_entries(pickups) as pickups,
        map_from_entries(served_demands) as served_demands,
        map_from_entries(served_pickups) as served_pickups
    ),
    $load_id as load_id
from incoming;

insert into store.listings
select $load_id, date, request_id, load_id, line, false from repeated
