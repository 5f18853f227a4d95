"""The command line. Start at `app`, which lists the `commands`.

A command reads its `flags`, has `running` search or serve, and passes the result to `output`, which
prints it as `text` and saves it. `exits` turns errors into messages and exit codes.
"""
