-- One row per request of a scheduled day that is in no route.
with considered as (
    select run_id, date, load_id, line from store.schedule_stops
    union all
    select run_id, date, load_id, line from store.unserved
),

considered_keys as (
    select considered.run_id, considered.date, requests.request_id
    from considered
    inner join store.requests using (load_id, line)
),

loaded_later as (
    select schedules.run_id, requests.date, requests.request_id, requests.load_id, requests.line
    from store.requests
    inner join store.schedules using (date)
    where requests.superseded_by is null and schedules.superseded_by is null
),

left_out as (
    select run_id, date, load_id, line, reason, short_of from store.unserved
    union all
    select run_id, date, load_id, line, 'loaded after the day was scheduled', null
    from loaded_later
    anti join considered_keys using (run_id, date, request_id)
)

select
    left_out.date, -- The day.
    requests.request_id, -- The request.
    requests.customer_id, -- The customer.
    case when is_shut then 'the customer is shut on that day' else left_out.reason end as reason, -- Why it is left out.
    requests.lat, -- Latitude in degrees.
    requests.lon, -- Longitude in degrees.
    requests.extra, -- The request's other columns, as JSON.
    left_out.run_id, -- The run that scheduled the day.
    schedules.superseded_by is null as is_current, -- False once the day is scheduled again.
    left_out.short_of, -- For a request crowded out by others: skill if a courier without its skill had room; load if no vehicle has room; stops, duty or range if max_stops, a limit on duty or max_km keeps it out; or else time.
    requests.name, -- The customer's name.
    requests.address, -- The address, in one line.
    requests.phone -- The numbers to call, separated by commas.
from left_out
inner join store.schedules using (run_id, date)
inner join internal.requests using (date, load_id, line)
