-- Whether any current request or courier has one of the rules of infeasible_by_rule.sql.
select
    named_loads > 0 or named_kinds <> [] as has_named_loads,
    has_named_loads or others > 0 as may_misfit
from internal.load_kinds, (
    select
        count(demands) + count(pickups) as named_loads,
        count(pair) + count(ready_at) + count(customer_load_id) + count(further_windows) as others
    from internal.requests
    where superseded_by is null
)
