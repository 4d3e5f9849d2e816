-- The day's requests, but those in `fixed` as they were driven. A pick-up whose other half is gone
-- rides on to the depot.
with driven as (
    from store.requests semi join fixed using (load_id, line)
),

together as (
    select *, true as is_fixed from driven
    union all
    select *, false from ({query planned_requests}) anti join driven using (request_id) where date = $first
),

versions as (
    select * replace (if(is_fixed and count(*) over (partition by pair) <> 2, null, pair) as pair) from together
)

from ({query timed_versions})
order by request_id
