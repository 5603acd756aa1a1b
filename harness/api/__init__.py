"""The commands as functions, for a user's own Python and pytest.

The package's root imports these modules, and `secretary solve` must start quickly. So each
function imports the engines only when it is called.
"""
