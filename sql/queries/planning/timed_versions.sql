-- The rows of `versions`, which the query around this one supplies, as the planners read them.
--
-- Windows are minutes after the day's midnight. Where a shift of that day runs over midnight, a time
-- in the small hours means the next morning: up to `dawn`, halfway between the last return and the
-- first start. So does a window that meets a shift only then.
--
-- `demand` and `pickup` are what the fleet's `capacity` holds, and the lists have the other kinds. A
-- file's main kind counts as that, unless a name shows that it is another. With one kind on each
-- side, names show nothing.
with nights as (
    select
        date,
        min(shift_start) as first_start,
        max(shift_end) - 1440 as last_return,
        least(first_start, (last_return + first_start) / 2) as dawn
    from ({query planning/crews.sql})
    group by date
    having last_return > 0
),

clock_times as (
    select
        *,
        {opens: epoch(earliest) / 60, closes: epoch(latest) / 60} as first_window,
        epoch(ready_at) / 60 as ready,
        {no_quantity} as is_load_unknown,
        case
            when load_kind is null then if(map_contains(demands, main_kind), 'demand', '')
            when load_kind = main_kind or not (has_capacity or named_kinds <> []) then ''
            when list_contains(named_kinds, load_kind) or not has_capacity then load_kind
            when main_kind is null or (named_kinds = [] and demands is null and pickups is null) then ''
            else load_kind
        end as counts_as
    from versions
    left join nights using (date)
    cross join internal.load_kinds
    where date between $first and $last
),

with_windows as (
    select
        * replace (case when len(windows) > 1 then [
            [{opening w}, {closing w}]
            for w in [{opens: epoch(f.earliest) / 60, closes: epoch(f.latest) / 60} for f in windows]
            if coalesce(w.opens, w.closes) is not null
        ] end as windows)
    from clock_times
),

with_ends as (
    select
        *,
        coalesce(list_min([w[1] for w in windows]), {opening first_window}) as first_opening,
        coalesce(list_max([w[2] for w in windows]), {closing first_window}) as last_closing
    from with_windows
)

select
    load_id,
    line,
    date,
    request_id,
    customer_id,
    lat,
    lon,
    first_opening as earliest,
    last_closing as latest,
    service_minutes,
    if(counts_as = '', coalesce(demand, 0), 0) + coalesce(demands[main_kind], 0) as demand,
    coalesce(priority, 0) as priority,
    if(is_shut and {no_results}, chr(1), coalesce(pinned_to, '')) as pinned_to, -- to nobody
    is_shut,
    is_on_a_shut_day,
    [lower(skill) for skill in coalesce(skills, [])] as skills,
    served_by,
    served_demand_by_kind,
    served_pickup_by_kind,
    served_order,
    served_at,
    windows,
    if(counts_as = '', coalesce(pickup, 0), 0) + coalesce(pickups[main_kind], 0) as pickup,
    case when demands is not null or counts_as <> '' then [
        kind for kind in list_append(map_entries(demands), {key: counts_as, value: demand})
        if kind.value > 0 and kind.key not in ('', coalesce(main_kind, ''))
    ] end as demands,
    case when pickups is not null or counts_as <> '' then [
        kind for kind in list_append(map_entries(pickups), {key: counts_as, value: pickup})
        if kind.value > 0 and kind.key not in ('', coalesce(main_kind, ''))
    ] end as pickups,
    coalesce(pair, '') as pair,
    coalesce(ready + if(ready > 0 and ready < dawn and ready + 1440 <= last_closing, 1440, 0), 0) as ready_at,
    load_kind is null and coalesce(demand, pickup) > 0 and counts_as = '' as has_unnamed_load,
    demand is null as has_no_quantity,
    is_load_unknown,
    counts_as,
    served_demand,
    served_pickup,
    map_entries(served_demands) as served_demands,
    map_entries(served_pickups) as served_pickups
from with_ends
