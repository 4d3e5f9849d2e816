-- One row per way in which requests with no results do not fit the fleet, with the first of them.
-- It covers those that the run loaded, or all if the fleet is new.
with fleet as (from internal.fleet),

open_requests as (
    select *
    from ({query planning/timed_requests.sql})
    where {no_results} and ($is_new_fleet or load_id in (select load_id from store.loads where run_id = $run_id))
),

kinds as (
    select
        date, earliest, latest, skills, pinned_to,
        windows is null as has_one_window,
        greatest(demand, pickup) > (select max(capacity) from fleet) as is_too_heavy,
        count(*) as requests,
        min(line + (load_id::bigint << 32)) as first_row
    from open_requests
    group by all
),

shifts as (
    select distinct date, shift_start, shift_end from ({query planning/crews.sql})
),

infeasible as (
    select 'window' as rule, '' as detail, requests, first_row
    from kinds
    where has_one_window and date in (select date from shifts) and not exists (
        from shifts where shifts.date = kinds.date and earliest < shift_end and latest > shift_start
    )
    union all
    select 'skills', array_to_string(skills, '|'), requests, first_row
    from kinds
    where skills <> [] and not exists (from fleet where list_has_all(fleet.skills, kinds.skills))
    union all
    select 'pin', pinned_to, requests, first_row
    from kinds
    where pinned_to not in ('', chr(1)) and pinned_to not in (select courier_id from fleet)
    union all
    select 'load', '', requests, first_row from kinds where is_too_heavy
)

from ({query ingestion/first_infeasible.sql})
order by rule
