-- The day's requests, but those in `fixed` as they were driven. A pick-up rides on to the depot if
-- its other half is gone, or its courier has stopped short of that.
with driven as (
    from internal.requests inner join fixed using (load_id, line)
),

together as (
    select *, true as is_fixed from driven
    union all
    select *, false, false from internal.planned_requests anti join driven using (request_id) where date = $first
),

versions as (
    select * replace (
        if(is_fixed and (count(*) over halves <> 2 or (is_stopped and not bool_and(is_fixed) over halves)), null, pair) as pair
    )
    from together
    window halves as (partition by pair)
)

from ({query planning/timed_versions.sql})
order by request_id
