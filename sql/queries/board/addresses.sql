-- Those that someone should look at: of the day's requests, or with no place in one of its files.
select distinct on (lat is null, address) address, customer_id, quality, note, candidates, lat, lon
from addresses
where is_flagged and (
    address in (select placed_address from requests where date = $date)
    or (file in (select file from ({query board/files.sql})) and (lat is null or customer_id is null))
)
order by lat is null desc, address, customer_id
