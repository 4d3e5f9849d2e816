select date, count(*) as requests
from store.requests
where superseded_by is null
group by date
order by requests desc, date
limit 1
