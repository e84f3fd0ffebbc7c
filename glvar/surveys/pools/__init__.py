"""Running a survey's tasks in other processes, any of which may die. Nothing here knows carpets."""
