select file, line, reason, row_as_read, count(*) over () as total
from store.rejected_rows
inner join ({query board/files.sql}) using (load_id)
where coalesce(rejected_rows.date = $date, true) and {no_later_row}
order by load_id desc, line
limit $most
