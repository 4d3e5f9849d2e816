-- Only one run holds the workspace at a time, so one that still says `running` was killed.
update store.runs set status = 'interrupted' where status = 'running'
