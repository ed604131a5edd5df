"""One folder for each analysis. Its __init__.py declares it; `registry` finds the declarations."""
