"""Questions asked of a timetable: what a bus fewer costs, and why the fleet is what it is."""
