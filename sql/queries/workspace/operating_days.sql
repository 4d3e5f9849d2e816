select distinct date
from store.requests
where superseded_by is null and date between $first and $last
order by date
