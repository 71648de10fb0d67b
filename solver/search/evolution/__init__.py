"""The genetic algorithm of GA-RRHC+, around any one local search."""
