"""CSV as spreadsheets save it: flights, fixes and timed routes."""
