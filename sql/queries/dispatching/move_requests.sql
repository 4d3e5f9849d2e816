create or replace temporary table moving as
select * exclude (is_driven) from ({query dispatching/requests_to_move.sql}) where not is_driven;

update store.requests set superseded_by = $load_id
where (load_id, line) in (select (load_id, line) from moving);

insert into store.requests by name
select
    * exclude (planned_load_id, planned_line, given_line) replace (
        $load_id as load_id,
        row_number() over (order by date, request_id) as line,
        $lat as lat,
        $lon as lon,
        if(regexp_full_match(customer_id, '-?[0-9.]+,-?[0-9.]+'), $place, customer_id) as customer_id
    )
from moving;

insert into store.customers by name
select * replace ($load_id as load_id, $lat as lat, $lon as lon)
from internal.customers
where list_contains($addresses, placed_address) and (lat, lon) <> ($lat, $lon);

insert into store.depots by name
select * replace ($load_id as load_id, $lat as lat, $lon as lon)
from internal.depots
where list_contains($addresses, placed_address) and (lat, lon) <> ($lat, $lon)
