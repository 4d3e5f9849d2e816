-- The run's days that weighed the last visits though they have results already.
select date from store.schedules
where
    run_id = $run_id
    and courier_pressure is not null
    and date in (select date from store.requests where superseded_by is null and served_by is not null)
order by date
