"""Draws a Gantt chart on any painter: the window's, a picture's or a page's. No widgets."""
