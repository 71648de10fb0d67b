"""Readers and writers of shops, projects and schedules."""
