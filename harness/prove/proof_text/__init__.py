"""A checked proof, set out for a reader. Nothing here can make a claim `proved`.

Its text is in the markup of `harness/text/markup.py`: prose, with formulas between dollar signs.
"""
