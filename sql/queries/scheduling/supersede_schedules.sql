update store.schedules set superseded_by = $run_id
where superseded_by is null and date in (select date from store.schedules where run_id = $run_id)
    and run_id <> $run_id
