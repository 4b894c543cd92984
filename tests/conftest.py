import sage_edgewalk._sage  # noqa: F401  (test modules import from Sage, which must be started)
