-- In the order of their keys, so that the order of a file's rows never reaches a plan.
from ({query timed_requests})
order by date, request_id
