update store.runs set date = $date, outcome = $outcome, message = $message, is_told = $is_told
where run_id = $run_id
