from moves where date = $date order by load_id, request_id
