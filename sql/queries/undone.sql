-- Reads what undo_load has left.
select date, request_id, change from undone where change <> 'same' order by date, request_id
