select date, request_id, change, courier_before, courier_after, sequence_after
from all_runs.schedule_changes
where run_id = $run_id
order by date, change, request_id
