select courier_id, customer_id, lat, lon, epoch(usual_time) / 60 as start, trip
from master_stops
order by courier_id, sequence
