-- In the order of their keys, so that the order of a file's rows never reaches a plan.
from ({query planning/timed_requests.sql})
order by date, request_id
