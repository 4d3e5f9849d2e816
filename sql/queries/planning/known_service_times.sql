select customer_id, list(service_minutes order by service_minutes) as minutes
from internal.requests
where superseded_by is null and date between $first and $last and service_minutes is not null
group by customer_id
