select 1 from store.requests where date = $date and superseded_by is null and not {no_results} limit 1
