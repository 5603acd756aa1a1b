"""What runs claims: search, sweep, prove and regress; the reports; the command line."""
