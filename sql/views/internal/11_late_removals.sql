select date, request_id
from store.listings
inner join store.loads using (load_id)
where is_after_the_day and undone_by is null
