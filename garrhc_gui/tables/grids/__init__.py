"""Each table of a shop as rows of text, and what typing in it does. No widgets."""
