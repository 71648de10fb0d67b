"""The disjunctive graph, on which moves are estimated from heads and tails."""
