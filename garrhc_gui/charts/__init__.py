"""The Gantt chart, the other panels and their pictures."""
