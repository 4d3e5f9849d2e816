{query study_solve_times}
