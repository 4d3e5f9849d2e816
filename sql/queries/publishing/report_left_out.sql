-- The requests of $dates that are in no route. Those of a day without routes have no reason.
with left_out as (
    select date, request_id, customer_id, name, address, phone, lat, lon, reason, short_of from unserved
    union all
    select date, request_id, customer_id, name, address, phone, lat, lon, null, null
    from requests
    anti join (from store.schedules where superseded_by is null) using (date)
)

select
    left_out.*,
    epoch(requests.earliest) / 60 as earliest,
    epoch(requests.latest) / 60 as latest,
    requests.demand,
    requests.load_kind,
    requests.demands
from left_out
left join requests using (date, request_id)
where list_contains($dates, left_out.date)
order by date, request_id
