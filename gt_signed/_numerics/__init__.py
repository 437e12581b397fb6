"""What knows only arrays: seeds, the team of threads, numbering and sparse algebra."""
