-- One row per run, check and day judged by Great Expectations.
select
    run_id, -- The run that judged it.
    scope, -- history, before planning, or day, before scheduling.
    check_name, -- The check.
    date, -- The day judged; null for a check of the whole history.
    observed, -- The value found.
    lowest_allowed, -- Its lower limit.
    highest_allowed, -- Its upper limit.
    passed, -- Whether it lies within them.
    message -- The finding, in words.
from store.validations
