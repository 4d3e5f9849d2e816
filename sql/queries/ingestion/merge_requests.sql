-- Reads `known`, the stored versions of a file's requests. They are replaced, unless they still hold.
update store.requests set superseded_by = $load_id
from known
where superseded_by is null and not is_unchanged and requests.date = known.date and requests.request_id = known.request_id;

insert into store.listings
select $load_id, date, request_id, load_id, line, false from known where is_unchanged
