"""Long runs that write the recorded results, and the comparisons with other solvers."""
