-- One row per run, day, and check or expectation.
select
    run_id, -- The run that judged it.
    scope, -- history, before planning, or day, before scheduling.
    check_name, -- The check; or the suite, the expectation and its column.
    date, -- The day judged; null for a check of the whole history.
    observed, -- The value found; for an expectation on each row, how many fail it.
    lowest_allowed, -- Its lower limit.
    highest_allowed, -- Its upper limit.
    passed, -- Whether it lies within them.
    message -- The finding, in words.
from store.validations
