-- Changes whenever there is something new to publish.
select count(*) as runs, count(finished_at) as finished from store.runs
