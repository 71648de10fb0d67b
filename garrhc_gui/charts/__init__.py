"""The Gantt chart as a widget, and the plots beside it."""
