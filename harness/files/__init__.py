"""Reading a user's instance files, and writing results."""
