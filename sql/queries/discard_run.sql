-- Forgets a run that was refused before it stored anything.
delete from store.runs
where
    run_id = $run_id
    and run_id not in (select run_id from store.loads union select run_id from store.validations)
