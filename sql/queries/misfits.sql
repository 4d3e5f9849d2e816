-- One row per way in which requests with no results do not fit the fleet, with the first of them.
-- It covers those that the run loaded, or all if the fleet is new.
with fleet as ({query fleet}),

all_requests as (
    select
        date, earliest, latest, windows, ready_at, skills, pinned_to, pair, demand, pickup, demands, pickups, has_unnamed_load,
        line::bigint + (load_id::bigint << 32) as row_key,
        {no_results} and ($is_new_fleet or load_id in (select load_id from store.loads where run_id = $run_id)) as is_open
    from ({query timed_requests})
),

kinds as (
    select
        date, earliest, latest, windows, ready_at, skills, pinned_to,
        greatest(demand, pickup) > (select max(capacity) from fleet) as is_too_heavy,
        count(*) as requests,
        min(row_key) as first_row
    from all_requests
    where is_open
    group by all
),

named_loads as (
    select row_key, unnest(list_concat(demands, pickups), recursive := true)
    from all_requests
    where is_open and (demands is not null or pickups is not null)
),

largest as (
    select key, max(value) as capacity, min(value) < 'infinity' as is_limited
    from (select unnest(capacities, recursive := true) from fleet)
    group by key
),

pairs as (
    select
        pair,
        count(*) as requests,
        count(*) filter (pickup > 0 or len(pickups) > 0) as pickups,
        min(row_key) filter (is_open) as first_row
    from all_requests
    where pair <> ''
    group by date, pair
),

shifts as (
    select distinct date, shift_start, shift_end from ({query crews})
),

misfits as (
    select 'window' as misfit, '' as detail, requests, first_row
    from kinds
    where date in (select date from shifts) and not exists (
        from shifts
        where
            shifts.date = kinds.date and earliest < shift_end and latest > shift_start
            and (windows is null or [w for w in windows if w[1] < shift_end and w[2] > shift_start] <> [])
    )
    union all
    select 'ready', '', requests, first_row
    from kinds
    where ready_at > 0 and ready_at >= least(latest, (select max(shift_end) from shifts where shifts.date = kinds.date))
    union all
    select 'skills', array_to_string(skills, '|'), requests, first_row
    from kinds
    where skills <> [] and not exists (from fleet where list_has_all(fleet.skills, kinds.skills))
    union all
    select 'pin', pinned_to, requests, first_row
    from kinds
    where pinned_to <> '' and pinned_to not in (select courier_id from fleet)
    union all
    select 'load', '', requests, first_row from kinds where is_too_heavy
    union all
    select 'named load', min(key), 1, row_key
    from named_loads inner join largest using (key)
    where value > capacity
    group by row_key
    union all
    select 'no capacity', key, (row_number() over (partition by row_key) = 1)::integer, row_key
    from named_loads anti join (from largest where is_limited) using (key)
    union all
    select if(has_capacity, 'unnamed load', 'no unnamed capacity'), coalesce(main_kind, ''), 1, row_key
    from all_requests, ({query load_kinds})
    where is_open and has_unnamed_load and named_kinds <> [] and (main_kind is not null or not has_capacity)
    union all
    select
        case
            when requests = 1 then 'half a pair'
            when requests > 2 then 'crowded pair'
            when pickups = 0 then 'pair with no pickup'
            else 'pair of pickups'
        end,
        pair, requests, first_row
    from pairs
    where first_row is not null and (requests, pickups) <> (2, 1)
),

firsts as (
    select
        misfit,
        list(distinct detail order by detail) as details,
        sum(requests)::bigint as requests,
        min(first_row) >> 32 as load_id,
        min(first_row) % (1::bigint << 32) as line
    from misfits
    group by misfit
)

select misfit, details, firsts.requests, file, line, request_id, customer_id, earliest, latest, further_windows is not null as has_further_windows
from firsts
inner join store.requests using (load_id, line)
inner join store.loads using (load_id)
order by misfit
