"""Private: starting Sage, deadlines, forked calls, limits and progress."""
