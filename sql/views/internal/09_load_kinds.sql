-- The fleet's kinds of load: the name, if any, of what `capacity` counts, and the other names.
select
    any_value(load_kind) as main_kind,
    count(capacity) > 0 as has_capacity,
    coalesce(list_sort(list_distinct(flatten(list(coalesce(map_keys(capacities), []))))), []) as named_kinds
from internal.couriers_in_unit
where superseded_by is null
