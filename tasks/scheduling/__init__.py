"""Routes each day's requests by the plan in force, and stores the routes."""
