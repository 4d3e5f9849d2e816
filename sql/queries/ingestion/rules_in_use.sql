-- Which of the further rules any current request or courier has.
select
    count(*) filter (pickup > 0 or pickups is not null) > 0 as has_pickups,
    count(demands) + count(pickups) > 0 or count(capacities) > 0 as has_named_loads,
    has_named_loads or count(pair) + count(ready_at) + count(further_windows) > 0 as may_misfit
from (
    select pickup, demands, pickups, pair, ready_at, further_windows from store.requests where superseded_by is null
    union all by name
    select capacities from store.couriers where superseded_by is null
)
