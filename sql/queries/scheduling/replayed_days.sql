-- The run's days that have results, and that followed an earlier day's routes instead of its results.
with results as (
    select date, min(run_id) as known_since
    from store.requests
    inner join store.loads using (load_id)
    where superseded_by is null and served_by is not null
    group by date
),

replays as (
    from store.schedules
    inner join results using (date)
    where superseded_by is null and known_since < run_id
)

select date from replays
where run_id = $run_id and courier_pressure is not null and date > (select min(date) from replays)
order by date
