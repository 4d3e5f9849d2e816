{query research/solve_times.sql}
