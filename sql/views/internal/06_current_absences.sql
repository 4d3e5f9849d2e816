from store.absences semi join (from store.loads where undone_by is null) using (load_id)
