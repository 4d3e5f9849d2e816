select run_id, status, started_at, date, outcome, message, is_told
from store.runs
where kind = 'nightly'
order by run_id
