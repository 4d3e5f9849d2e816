-- Whether a capacity applies, and whether loads are in doubt: any is unknown from $first to $last, or any
-- was ever reported as served. `unknown_share` is of the requests of those days.
with days as (
    select
        count(*) as requests,
        count(*) filter ({no_quantity}) as unknown
    from store.requests
    where superseded_by is null and date between $first and $last
)

select
    has_capacity,
    main_kind,
    named_kinds,
    has_capacity or named_kinds <> [] as is_limited,
    unknown / greatest(requests, 1) as unknown_share,
    unknown > 0 or exists (from store.requests where superseded_by is null and date <= $last and not {no_served_load}) as is_in_doubt
from days
cross join internal.load_kinds
