-- With several kinds of load on either side: the capacities that no request of these days counts towards.
-- An unknown load may count towards any.
with requests as (
    select demand, pickup, is_load_unknown, list_concat(demands, pickups) as named from ({query planning/timed_requests.sql})
),

fleet as (
    select unnest(capacities, recursive := true) from internal.fleet
)

select distinct 'capacity_' || key as name
from fleet
where value < 'infinity' and not exists (from requests where is_load_unknown) and key not in (select key from (select unnest(named, recursive := true) from requests))
union all
select concat_ws('_', 'capacity', main_kind)
from internal.load_kinds
where has_capacity and not exists (from requests where demand + pickup > 0 or is_load_unknown)
order by name
