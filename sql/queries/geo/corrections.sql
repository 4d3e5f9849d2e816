select address, lat, lon
from store.addresses
inner join store.loads using (load_id)
where kind = 'correction' and line = 0 and undone_by is null
order by load_id desc
