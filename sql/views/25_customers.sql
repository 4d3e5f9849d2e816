-- One row per customer of the lists that were loaded with --customers.
select
    customers.customer_id, -- The customer.
    customers.name, -- Its name.
    customers.address, -- Its address, in one line.
    customers.lat, -- Latitude in degrees.
    customers.lon, -- Longitude in degrees.
    customers.phone, -- The numbers to call.
    customers.email, -- Its e-mail address.
    customers.notes, -- The notes for the driver.
    customers.skills, -- What its courier must be able to do.
    customers.service_minutes, -- The usual time at the stop.
    customers.priority, -- Higher is more important.
    customers.pinned_to, -- The courier who must serve it.
    customers.opening_hours, -- Each window with its weekday, with Monday as 1; null for any time.
    customers.extra, -- The file's other columns, as JSON.
    loads.file, -- The file that last changed it.
    customers.line, -- Its line in that file.
    loads.run_id, -- The run that loaded it.
    (load_id, customer_id) in (select (load_id, customer_id) from internal.customers) as is_current -- False once changed, or its load is undone.
from store.customers
inner join store.loads using (load_id)
