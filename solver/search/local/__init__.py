"""The quicker climbs, each for shops that lack some of the rules."""
