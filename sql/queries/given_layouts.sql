select distinct kind, json_keys(extra) as headers from ({query given_rows}) order by all
