"""The climb of GA-RRHC+ for the makespan with operators or tools, in shops without other timed rules."""
