-- The keys on the dates in `dates` that are not free to be invented.
select distinct date, request_id
from store.requests
inner join store.loads using (load_id)
where date in (from dates) and undone_by is null and contains(request_id, '#')
