-- Forgets what a run that is still at work has stored for these days, so that it can begin them again.
delete from store.schedule_stops where run_id = $run_id and date between $first and $last;
delete from store.schedule_reloads where run_id = $run_id and date between $first and $last;
delete from store.schedule_routes where run_id = $run_id and date between $first and $last;
delete from store.schedule_legs where run_id = $run_id and date between $first and $last;
delete from store.unserved where run_id = $run_id and date between $first and $last;
delete from store.schedules where run_id = $run_id and date between $first and $last
