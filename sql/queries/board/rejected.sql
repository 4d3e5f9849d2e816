select file, line, reason, row_as_read, count(*) over () as total
from store.rejected_rows
inner join ({query board/files.sql}) using (load_id)
order by load_id desc, line
limit $most
