-- Reads `gone`: the keys of current requests, each with the load that removes it.
delete from store.listings using gone
where (listings.load_id, listings.date, listings.request_id) = (gone.load_id, gone.date, gone.request_id);

insert into store.listings by name select load_id, date, request_id, is_after_the_day from gone;

update store.requests set superseded_by = gone.load_id
from gone
where superseded_by is null and requests.date = gone.date and requests.request_id = gone.request_id
