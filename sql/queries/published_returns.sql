select courier_id, return_minute from store.schedule_routes where run_id = $run_id and date = $date
