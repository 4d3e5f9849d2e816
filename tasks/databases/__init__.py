"""The firm's own databases: the source of its orders, and the destination of its routes."""
