-- One row per day with requests and courier who works that day.
select *
from (select distinct date from store.requests where date between $first and $last)
inner join ({query fleet}) on list_contains(weekdays, isodow(date)) and not list_contains(days_off, date)
