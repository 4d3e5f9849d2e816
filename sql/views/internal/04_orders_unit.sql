-- The unit of all demands: the first that a header named.
select unit, unit_kg
from store.loads
where kind = 'requests' and undone_by is null and unit is not null
order by unit_kg is null, load_id
limit 1
