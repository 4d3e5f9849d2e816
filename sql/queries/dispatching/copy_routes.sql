-- Gives $run_id the routes that run $source has for the day, but for couriers whose routes it has already.
create or replace temporary table own_routes as
select courier_id from store.schedule_routes where run_id = $run_id and date = $date;

insert into store.schedule_stops
select * replace ($run_id as run_id) from store.schedule_stops anti join own_routes using (courier_id)
where run_id = $source and date = $date;

insert into store.schedule_reloads
select * replace ($run_id as run_id) from store.schedule_reloads anti join own_routes using (courier_id)
where run_id = $source and date = $date;

insert into store.schedule_legs
select * replace ($run_id as run_id) from store.schedule_legs anti join own_routes using (courier_id)
where run_id = $source and date = $date;

insert into store.schedule_routes
select * replace ($run_id as run_id) from store.schedule_routes anti join own_routes using (courier_id)
where run_id = $source and date = $date;

insert into store.unserved
select * replace ($run_id as run_id)
from store.unserved
anti join (from store.schedule_stops where run_id = $run_id) using (load_id, line)
where run_id = $source and date = $date
