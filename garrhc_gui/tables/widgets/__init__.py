"""The Qt model and views that show any grid as a spreadsheet."""
