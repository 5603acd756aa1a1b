"""While a user's code is traced, an unknown reaches only code that cannot tell it from a number.

`syntax.py` lists the kinds of Python that are allowed, `values.py` the kinds of value that the code
may hold, `operations.py` what it may do with them, and `calls.py` what it may call. Anything else
raises `CannotEncode`, with advice. `version.py` puts the guards in place.
"""
