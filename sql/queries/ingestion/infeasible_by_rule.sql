-- As infeasible_requests.sql, for named loads, pairs, further windows, ready_at and opening hours.
with fleet as (from internal.fleet),

all_requests as (
    select
        date, latest, windows, ready_at, pair, pickup, demands, pickups, has_unnamed_load, customer_id, is_shut, is_on_a_shut_day,
        line + (load_id::bigint << 32) as row_key,
        {no_results} and ($is_new_fleet or load_id in (select load_id from store.loads where run_id = $run_id)) as is_open
    from ({query planning/timed_requests.sql})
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
    select distinct date, shift_start, shift_end from ({query planning/crews.sql})
),

infeasible as (
    select 'windows' as rule, '' as detail, 1 as requests, row_key as first_row
    from all_requests
    where is_open and windows is not null and date in (select date from shifts) and not exists (
        from shifts
        where shifts.date = all_requests.date and [w for w in windows if w[1] < shift_end and w[2] > shift_start] <> []
    )
    union all
    select if(is_shut, 'shut', 'window when shut'), customer_id, 1, row_key from all_requests where is_open and is_on_a_shut_day
    union all
    select 'ready', '', 1, row_key
    from all_requests
    left join (select date, max(shift_end) as last_end from shifts group by date) using (date)
    where is_open and ready_at > 0 and (ready_at > latest or ready_at >= last_end)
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
    from all_requests, internal.load_kinds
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
)

from ({query ingestion/first_infeasible.sql})
order by rule
