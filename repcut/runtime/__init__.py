"""What every method runs on: the clock, compiled kernels, HiGHS, workers and output files. Internal."""
