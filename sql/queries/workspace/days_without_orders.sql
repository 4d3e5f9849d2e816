-- The days for which a file with only a header came, and that have no requests.
select distinct load_date as date
from store.loads
where
    kind = 'requests'
    and load_date is not null
    and undone_by is null
    and load_date not in (select date from store.requests where superseded_by is null)
