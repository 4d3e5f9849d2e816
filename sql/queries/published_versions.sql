select load_id, line from store.schedule_stops where run_id = $run_id and date = $date
union all
select load_id, line from store.unserved where run_id = $run_id and date = $date
