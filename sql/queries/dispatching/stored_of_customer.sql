-- What is stored of the customers in $ids, with the texts that no other customer has.
with texts as (
    select
        list_contains($ids, customer_id) as is_own,
        unnest(coalesce(json_extract_string(extra, '$.*'), []) || [request_id]) as text
    from store.requests
),

own as (
    from store.requests where list_contains($ids, customer_id)
)

select
    (select count(*) from own) as versions,
    (
        select list(load_id) from (
            select load_id from own
            union
            select listings.load_id from store.listings
            semi join own on (own.load_id, own.line) = (version_load_id, version_line)
        )
    ) as load_ids,
    (select list(distinct request_id) from own) as request_ids,
    (select list(distinct [lat, lon]) from own where lat is not null) as places,
    (select list(text) from (select text from texts where text is not null group by text having bool_and(is_own))) as texts,
    (select list(distinct text) from texts where not is_own and contains(text, $customer_id)) as others_texts
