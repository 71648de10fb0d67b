"""The local searches of GA-RRHC+. `protocol` says what one is, and `choosing` which of them get a shop."""
