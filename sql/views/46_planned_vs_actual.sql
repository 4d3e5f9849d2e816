-- One row per scheduled stop, beside what its request now says really happened.
with stops as (
    select
        stops.*,
        actual.service_minutes as actual_service_minutes,
        actual.served_by,
        actual.served_at,
        planned.ready_at,
        epoch({span stored.departure_minute} - {span stored.start_minute}) / 60 as planned_service_minutes,
        epoch(stops.service_start - date) / 60 as start_minute
    from all_runs.schedule_stops as stops
    inner join store.schedule_stops as stored using (run_id, date, courier_id, sequence)
    inner join internal.requests as planned using (date, load_id, line)
    left join all_runs.requests as actual
        on actual.is_current and actual.date = stops.date and actual.request_id = stops.request_id
),

-- A reload comes before its trip's first stop, and opens when the trip's goods are ready.
calls as (
    select
        *,
        sequence::double as place,
        list_append([w.earliest for w in further_windows], earliest) as openings
    from stops
    union all by name
    select
        run_id,
        stops.is_current,
        date,
        courier_id,
        min(sequence) - 0.5 as place,
        reloads.wait_minutes,
        epoch(loading_start - date) / 60 as start_minute,
        list(ready_at) as openings
    from all_runs.schedule_reloads as reloads
    inner join stops using (run_id, date, courier_id, trip)
    group by run_id, stops.is_current, date, courier_id, trip, reloads.wait_minutes, loading_start
),

-- How far the route would be behind its plan, had it never waited.
overruns as (
    select
        *,
        coalesce(sum(coalesce(actual_service_minutes - planned_service_minutes, 0)) over before, 0)
        - sum(wait_minutes) over so_far as overrun,
        -- How much earlier service could start; a break keeps the place that it had.
        case when wait_minutes > 0 then 0 else coalesce(
            list_min([(start_minute - epoch(opens) / 60 + 1440.001) % 1440 - 0.001 for opens in openings]), 'infinity'
        ) end as slack
    from calls
    window
        before as (partition by is_current, run_id, date, courier_id order by place rows between unbounded preceding and 1 preceding),
        so_far as (partition by is_current, run_id, date, courier_id order by place)
),

replay as (
    select
        *,
        overrun + greatest(0, max(-slack - overrun) over (partition by is_current, run_id, date, courier_id order by place)) as delay,
        date + served_at as served
    from overruns
)

select
    date, -- The day.
    courier_id, -- The courier planned.
    sequence, -- The position planned.
    request_id, -- The request.
    customer_id, -- The customer.
    planned_service_minutes, -- The service time that the routes were made with.
    actual_service_minutes, -- The request's service_minutes as last loaded.
    service_start as planned_start, -- When service was planned to start.
    promised_from, -- The start of the range that could be promised.
    promised_until, -- Its end.
    on_time_probability, -- The chance that was stated for starting by the last window's end.
    latest, -- The first window's end.
    service_start + {span delay} as replayed_start, -- The start on the planned route with the actual service times. Each leg takes as long as planned, whatever the rush. Of several windows only the planned one's start counts: there is no wait for a later one.
    served + to_days(round(epoch(service_start - served) / 86400)::integer) as actual_start, -- From the request's served_at.
    served_by, -- The courier who really served it.
    further_windows, -- The windows besides the first.
    run_id, -- The run that scheduled it.
    is_current -- False once the day is scheduled again.
from replay
where sequence is not null
