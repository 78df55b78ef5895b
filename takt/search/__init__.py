"""What all periodic searches share: the network as bare links, its reduction, a local search and exact solvers."""
