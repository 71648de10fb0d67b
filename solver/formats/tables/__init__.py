"""From sheets of text to a shop: finding the tables, the columns and the meaning of each cell."""
