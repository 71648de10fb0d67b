"""From bytes to sheets of text. The content decides the format, and nothing here knows what a column means."""
