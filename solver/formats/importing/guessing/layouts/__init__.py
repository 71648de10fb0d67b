"""The ways in which operations are laid out, one a file. Each offers its reading, with how well the table fits."""
