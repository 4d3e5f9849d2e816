-- The current row of each of the customers.
from store.customers
semi join (from store.loads where undone_by is null) using (load_id)
qualify load_id = max(load_id) over (partition by customer_id)
