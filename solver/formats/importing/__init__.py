"""Sheets become a shop: `guessing` proposes a reading, `reading` applies it, `accounting` says what was left out."""
