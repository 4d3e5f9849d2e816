-- One row per request that was added, cancelled, left out, moved or taken out of its promised range when a day was scheduled again.
with placed as (
    select
        run_id, date, request_id, courier_id, sequence,
        {moment start_minute} as service_start,
        promise_changed_by = run_id as leaves_range
    from store.schedule_stops
    inner join store.schedules using (run_id, date)
    inner join store.requests using (date, load_id, line)
    union all
    select run_id, date, request_id, null, null, null, null
    from store.unserved
    inner join store.requests using (date, load_id, line)
),

earlier as (
    select schedules.superseded_by as run_id, date, request_id, courier_id, sequence, service_start
    from placed
    inner join store.schedules using (run_id, date)
    where schedules.superseded_by is not null
),

later as (
    from placed semi join earlier using (run_id, date)
),

pairs as (
    select
        run_id,
        date,
        request_id,
        earlier.request_id is null as is_new,
        later.request_id is null as is_gone,
        earlier.courier_id as courier_before,
        later.courier_id as courier_after,
        earlier.sequence as sequence_before,
        later.sequence as sequence_after,
        earlier.service_start as start_before,
        later.service_start as start_after,
        coalesce(later.leaves_range, false) as leaves_range
    from earlier
    full join later using (run_id, date, request_id)
),

-- Among the stops that stayed with their courier, one is reordered if another now leads to it.
stayers as (
    select
        run_id,
        date,
        request_id,
        lag(request_id) over (partition by run_id, date, courier_after order by sequence_before)
        is distinct from lag(request_id) over (partition by run_id, date, courier_after order by sequence_after)
            as is_reordered
    from pairs
    where courier_before = courier_after
),

by_hand as (
    select (run_id, date, request_id) from store.moves inner join store.loads using (load_id)
),

changes as (
    select
        *,
        case
            when is_gone then 'cancelled'
            when courier_after is null and (is_new or courier_before is not null) then 'left out'
            when courier_before is null and courier_after is not null then 'added'
            when courier_before <> courier_after then 'other courier'
            when is_reordered then 'reordered'
            when leaves_range then 'other time'
        end as change
    from pairs
    left join stayers using (run_id, date, request_id)
)

select
    date, -- The day.
    changes.request_id, -- The request.
    changes.change, -- One of added, cancelled, left out, other courier, reordered and other time.
    changes.courier_before, -- Its courier in the schedule before.
    changes.courier_after, -- Its courier now.
    changes.sequence_before, -- Its position before.
    changes.sequence_after, -- Its position now.
    run_id, -- The run that scheduled the day again.
    schedules.superseded_by is null as is_current, -- False once the day is scheduled yet again.
    (run_id, date, changes.request_id) in (from by_hand) as is_by_hand, -- True if that run was a move of this request.
    changes.start_before, -- When its service was to start before.
    changes.start_after, -- When it is to start now.
    changes.leaves_range -- True if that is outside the range in its notice. With no further change, that is other time.
from changes
inner join store.schedules using (run_id, date)
where changes.change is not null
