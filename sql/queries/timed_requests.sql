with versions as (
    from store.requests where superseded_by is null and not $as_planned
    union all
    from ({query planned_requests}) where $as_planned
)

from ({query timed_versions})
