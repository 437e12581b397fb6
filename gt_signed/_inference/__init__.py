"""The engine of all tests: runs, statistics, results and their storage. It knows no test by name."""
