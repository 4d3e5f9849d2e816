-- The days that the load touched, and whose routes do not fit their requests.
select date
from daily_kpis
where is_outdated and date in (
    select date from store.requests where $load_id in (load_id, superseded_by)
    union
    select date from store.listings where load_id = $load_id
)
order by date
