-- Each unserved request as its day was scheduled with it, or as it stands if it was loaded later.
with scheduled_versions as (
    select left_out.run_id, left_out.date, requests.request_id, load_id, line
    from store.unserved as left_out
    inner join store.requests using (load_id, line)
    where left_out.date between $first and $last
)

select
    unserved.date,
    unserved.request_id,
    unserved.customer_id,
    unserved.reason,
    unserved.lat,
    unserved.lon,
    unserved.short_of,
    left(requests.earliest::varchar, 5) as earliest,
    left(requests.latest::varchar, 5) as latest,
    requests.service_minutes,
    requests.demand,
    requests.priority,
    requests.pinned_to,
    nullif(array_to_string(requests.skills, ';'), '') as skills,
    requests.carried_from,
    left(requests.ready_at::varchar, 5) as ready_at,
    requests.pair,
    requests.load_kind,
    requests.pickup,
    map_entries(requests.demands) as demands,
    map_entries(requests.pickups) as pickups,
    requests.further_windows,
    unserved.name,
    unserved.address,
    unserved.phone,
    unserved.extra::varchar as extra
from unserved
left join scheduled_versions as versions using (run_id, date, request_id)
inner join internal.requests on (requests.date, requests.request_id) = (unserved.date, unserved.request_id)
where
    unserved.date between $first and $last
    and if(versions.load_id is null, requests.superseded_by is null, (requests.load_id, requests.line) = (versions.load_id, versions.line))
order by unserved.date, unserved.request_id
