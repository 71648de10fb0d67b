"""List scheduling with justification, for the makespan where operators or tools are scarce."""
