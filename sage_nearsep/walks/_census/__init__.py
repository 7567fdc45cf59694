"""Private: the machinery of a census. Importing this folder does not start Sage."""
