update store.runs
set status = $status, finished_at = $now, timings = $timings, message = $message
where run_id = $run_id
