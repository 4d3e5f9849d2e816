select date, request_id from store.requests where superseded_by is null and date = $date order by request_id
