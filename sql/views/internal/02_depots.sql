-- The current row of each of the depots.
from store.depots
semi join (from store.loads where undone_by is null) using (load_id)
qualify load_id = max(load_id) over (partition by depot_id)
