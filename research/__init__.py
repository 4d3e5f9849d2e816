"""The demo's data, single instances, and the dissertation's experiments."""
