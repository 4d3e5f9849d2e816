with versions as (
    from internal.requests where superseded_by is null and not $as_planned
    union all
    from internal.planned_requests where $as_planned
)

from ({query planning/timed_versions.sql})
