-- One row per stop of the current schedules, beside what its request now says really happened.
with stops as (
    select
        stops.*,
        actual.service_minutes as actual_service_minutes,
        actual.served_by,
        actual.served_at,
        epoch({span stored.departure_minute} - {span stored.start_minute}) / 60 as planned_service_minutes,
        epoch(stops.service_start - date) / 60 as start_minute
    from schedule_stops as stops
    inner join store.schedule_stops as stored using (run_id, date, courier_id, sequence)
    left join requests as actual using (date, request_id)
),

-- How far the route would be behind its plan, had it never waited.
overruns as (
    select
        *,
        coalesce(sum(coalesce(actual_service_minutes - planned_service_minutes, 0)) over before, 0)
        - sum(wait_minutes) over so_far as overrun,
        -- How much earlier service could start; a break keeps the place that it had.
        case
            when wait_minutes > 0 then 0
            when earliest is not null then (start_minute - epoch(earliest) / 60 + 1440.001) % 1440 - 0.001
            else 'infinity'
        end as leeway
    from stops
    window
        before as (partition by date, courier_id order by sequence rows between unbounded preceding and 1 preceding),
        so_far as (partition by date, courier_id order by sequence)
),

replay as (
    select
        *,
        overrun + greatest(0, max(-leeway - overrun) over (partition by date, courier_id order by sequence)) as delay,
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
    on_time_probability, -- The chance that was stated for starting by the window's end.
    latest, -- The window's end.
    service_start + {span delay} as replayed_start, -- The start on the planned route with the actual service times.
    served + to_days(round(epoch(service_start - served) / 86400)::integer) as actual_start, -- From the request's served_at.
    served_by -- The courier who really served it.
from replay
