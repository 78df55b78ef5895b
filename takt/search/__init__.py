"""What all periodic searches share: the network as bare links, its reduction, repair, and SAT on parts of it."""
