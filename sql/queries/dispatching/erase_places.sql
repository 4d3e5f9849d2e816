-- Reads `scrubbed_rows`. Runs before erase_customer, while the requests still name the customer.
delete from store.addresses
where
    list_contains($ids, customer_id)
    or list_contains($addresses::varchar[], address)
    or (load_id, line) in (select (load_id::integer, line::integer) from scrubbed_rows);

-- The streets to a stop and away from it show where it is.
delete from store.schedule_legs
where (run_id, date, courier_id, leg) in (
    select (run_id, stops.date, courier_id, sequence + trip - legs.before)
    from store.schedule_stops as stops
    inner join store.requests using (load_id, line)
    cross join (values (2), (1)) as legs (before)
    where list_contains($ids, customer_id)
)
