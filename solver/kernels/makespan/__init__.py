"""The tabu search of GA-RRHC+ for the makespan."""
