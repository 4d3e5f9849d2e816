-- The day's published stops whose request is still there, with the same place and window.
select stops.courier_id, stops.request_id
from schedule_stops as stops
inner join ({query planned_requests}) as requests using (date, request_id, customer_id)
where
    date = $date
    and (stops.lat, stops.lon, stops.earliest, stops.latest)
    is not distinct from (requests.lat, requests.lon, requests.earliest, requests.latest)
order by stops.courier_id, stops.sequence
