select distinct date from store.requests
where superseded_by is null and list_contains($ids, request_id)
order by date desc
