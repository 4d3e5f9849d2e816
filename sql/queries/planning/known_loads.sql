-- The requests up to $last that have an ordered or a served load, of the latest $days such days before
-- $since and of all from then on. A served load of the main kind is listed under the name that it counts as.
select
    date,
    request_id,
    customer_id,
    lat,
    lon,
    pair,
    is_load_unknown,
    demand,
    pickup,
    demands,
    pickups,
    list_append(served_demands, {key: counts_as, value: served_demand}) as served_demands,
    list_append(served_pickups, {key: counts_as, value: served_pickup}) as served_pickups
from ({query planning/timed_requests.sql}) as timed
where not (is_load_unknown and {no_served_load})
qualify date >= $since or dense_rank() over (partition by date >= $since order by date desc) <= $days
order by date, request_id
