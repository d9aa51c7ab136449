"""Ask a question of several groups of jobs."""
