-- The day's files of orders with a row that was rejected for an address that has been placed since.
with corrections as (
    select load_id, address
    from store.addresses
    inner join store.loads using (load_id)
    where kind = 'correction' and undone_by is null
),

mended as (
    select unplaced.load_id
    from store.addresses as unplaced
    inner join corrections on corrections.address = unplaced.address and corrections.load_id > unplaced.load_id
    where unplaced.lat is null
)

select load_id, file, sha256, date
from ({query board/files.sql})
where kind = 'requests' and load_id in (from mended)
order by load_id
