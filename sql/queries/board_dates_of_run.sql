select distinct date from requests where run_id = $run_id order by date
