-- Around the day's requests and the depots, rounded outwards so that most days have the same.
with places as (
    select lat, lon from internal.requests where date = $date and superseded_by is null
    union all
    select depot_lat, depot_lon from internal.fleet
)

select
    [floor(min(lat) * 100) / 100, ceil(max(lat) * 100) / 100] as lats,
    [floor(min(lon) * 100) / 100, ceil(max(lon) * 100) / 100] as lons
from places
having count(lat) > 0
