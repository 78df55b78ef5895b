"""Outside solvers and worker processes, behind small interfaces."""
