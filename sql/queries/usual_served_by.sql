-- The courier who served each customer most often; of equals, the latest.
select customer_id, served_by
from store.requests
where superseded_by is null and served_by is not null and date between $first and $last
group by customer_id, served_by
qualify row_number() over (partition by customer_id order by count(*) desc, max(date) desc, served_by) = 1
