"""The tabu search of GA-RRHC+ for lateness, in shops without timed rules."""
