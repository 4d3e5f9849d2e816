-- The day's published stops whose request is still there, with the same place, windows and pair. The
-- halves of a pair stand together or not at all.
select stops.courier_id, stops.trip, published.request_id
from store.schedule_stops as stops
semi join (from store.schedules where superseded_by is null) using (run_id, date)
inner join internal.requests as published using (date, load_id, line)
inner join internal.planned_requests as requests using (date, request_id, customer_id)
where
    date = $date
    and (published.lat, published.lon, published.earliest, published.latest, published.further_windows, published.pair)
    is not distinct from (requests.lat, requests.lon, requests.earliest, requests.latest, requests.further_windows, requests.pair)
qualify requests.pair is null or count(*) over (partition by requests.pair) = 2
order by stops.courier_id, stops.sequence
