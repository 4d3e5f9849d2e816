select run_id from store.schedules where date = $date and superseded_by = $replacer
