"""The mathematics: layers of lanes, the PuLP model over them, and its solvers."""
