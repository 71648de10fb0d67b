"""GA-RRHC as published."""
