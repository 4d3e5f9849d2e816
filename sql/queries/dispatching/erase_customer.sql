-- Reads `scrubbed_rows`, `scrubbed_runs` and `scrubbed_loads`. The customer's requests stay as empty
-- rows under new keys, so that past routes keep their stops and their figures.
create or replace temporary table new_keys as
select date, request_id, 'erased-' || $load_id || '-' || row_number() over (order by min(load_id), min(line)) as new_id
from store.requests
where list_contains($ids, customer_id)
group by date, request_id;

-- Under a key that another customer's order has now, only the customer's own versions go.
create or replace temporary table shared_keys as
select distinct date, request_id
from store.requests
semi join new_keys using (date, request_id)
where not list_contains($ids, customer_id);

update store.listings set request_id = new_id
from new_keys
where
    (listings.date, listings.request_id) = (new_keys.date, new_keys.request_id)
    and (
        (new_keys.date, new_keys.request_id) not in (select (date, request_id) from shared_keys)
        or (version_load_id, version_line) in (select (load_id, line) from store.requests where list_contains($ids, customer_id))
    );

insert into store.listings by name
select $load_id as load_id, date, new_id as request_id, date < $today as is_after_the_day from new_keys;

create or replace temporary table own_keys as
from new_keys anti join shared_keys using (date, request_id);

update store.loads set file = '(erased)'
where load_id in (select load_id from store.moves semi join own_keys using (date, request_id));

update store.moves set request_id = new_id
from own_keys where (moves.date, moves.request_id) = (own_keys.date, own_keys.request_id);

update store.moves set after_id = new_id
from own_keys where (moves.date, after_id) = (own_keys.date, own_keys.request_id);

update store.moves set former_after_id = new_id
from own_keys where (moves.date, former_after_id) = (own_keys.date, own_keys.request_id);

-- What is on board before and after a stop would tell what it got.
create or replace temporary table their_trips as
select run_id, stops.date, courier_id, trip
from store.schedule_stops as stops
inner join store.requests using (load_id, line)
where list_contains($ids, customer_id);

update store.schedule_stops set load_after = null, loads_after = null
where (run_id, date, courier_id, trip) in (select (run_id, date, courier_id, trip) from their_trips);

update store.schedule_stops set estimated_demands = null, estimated_pickups = null
where (load_id, line) in (select (load_id, line) from store.requests where list_contains($ids, customer_id));

update store.schedule_reloads set load_after = null, loads_after = null
where (run_id, date, courier_id, trip) in (select (run_id, date, courier_id, trip) from their_trips);

update store.schedule_routes set first_loads = null
where (run_id, date, courier_id, 1) in (select (run_id, date, courier_id, trip) from their_trips);

create or replace temporary table emptied as
select
    load_id, line, date, planned_load_id, planned_line, carried_from,
    new_id as request_id,
    'erased-' || $load_id as customer_id,
    coalesce(superseded_by, $load_id) as superseded_by
from store.requests
inner join new_keys using (date, request_id)
where list_contains($ids, customer_id);

delete from store.requests where list_contains($ids, customer_id);
insert into store.requests by name from emptied;

delete from store.customers where list_contains($ids, customer_id);
delete from store.estimates where list_contains($ids, customer_id);
delete from store.habits where list_contains($ids, customer_id);
delete from store.former_rounds where list_contains($ids, customer_id);
update store.loads set file = '(erased)' where load_id in (select load_id from store.assignments where list_contains($ids, customer_id));
delete from store.assignments where list_contains($ids, customer_id);
delete from store.service_times where list_contains($ids, customer_id);
delete from store.master_stops where list_contains($ids, customer_id);

update store.rejected_rows set reason = 'erased by rvrp forget', row_as_read = '{}', subject = null
from scrubbed_rows
where rejected_rows.load_id = scrubbed_rows.load_id and rejected_rows.line = scrubbed_rows.line;

update store.runs set message = scrubbed_runs.message, input_hashes = scrubbed_runs.input_hashes
from scrubbed_runs
where runs.run_id = scrubbed_runs.run_id;

update store.loads set file = scrubbed_loads.file from scrubbed_loads where loads.load_id = scrubbed_loads.load_id;

insert into store.erasures values ($run_id, $salt, $sha256)
