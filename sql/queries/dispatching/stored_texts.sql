-- The other places where a customer may be named.
select
    (
        select list({
            load_id: load_id,
            line: line,
            reason: reason,
            cells: row_as_read::varchar,
            headers: reading::json ->> 'headers'
        })
        from store.rejected_rows
        inner join store.loads using (load_id)
        where kind in ('requests', 'customers')
    ) as rejected,
    (select list({run_id: run_id, message: message, input_hashes: input_hashes::varchar}) from store.runs) as runs,
    (select list({load_id: load_id, file: file, sha256: sha256}) from store.loads where sha256 <> '') as loads,
    (select list({salt: salt, sha256: sha256}) from store.erasures) as erasures
