"""One module for each member of `Study.analysis`, named like it, with `run(study, result, context)`.

`run` checks the request, calls the analysis, fills in the result, and returns its findings.
"""
