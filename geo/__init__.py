"""Geography: the workspace's map, the places of addresses, and travel times on roads."""
