-- One row per customer and day before $first on which it was visited: by the courier in served_by
-- or else the published one, at the published time or else at served_at. Of several visits, the first
-- courier's first one counts.
--
-- If $first has results itself, the past is being replayed. Routes that were made when their day's
-- results were already known are then taken as driven, so that the replay follows itself.
with current_schedules as (
    from store.schedules where superseded_by is null and date < $first
),

published as (
    select date, request_id, customer_id, courier_id, start_minute
    from store.schedule_stops
    semi join current_schedules using (run_id, date)
    inner join store.requests using (date, load_id, line)
),

visits as (
    select
        date,
        customer_id,
        schedules.run_id,
        schedules.plan_id,
        if(
            loads.run_id < schedules.run_id
            and exists (from store.requests where superseded_by is null and date = $first and served_by is not null),
            courier_id,
            coalesce(served_by, courier_id)
        ) as courier,
        coalesce(start_minute, epoch(served_at) / 60) as start
    from store.requests
    inner join store.loads using (load_id)
    left join current_schedules as schedules using (date)
    left join published using (date, request_id, customer_id)
    where requests.superseded_by is null and date < $first
)

from visits
where courier is not null
qualify row_number() over (partition by date, customer_id order by courier, start) = 1
