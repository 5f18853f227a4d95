"""One module for each command, which `group` registers.

Each imports what it needs as it runs, so that help comes at once.
"""
