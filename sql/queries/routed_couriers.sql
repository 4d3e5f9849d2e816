-- Everyone who has ever had a route, or an idle day, on these dates.
select distinct date, courier_id from store.schedule_routes where date between $first and $last
