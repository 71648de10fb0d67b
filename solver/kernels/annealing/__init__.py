"""The climbs of GA-RRHC+ for due dates, calendars, changeovers and operators."""
