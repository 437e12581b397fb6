"""The test of balance for networks of correlations.

1. `table` checks a table of observations and evens out their spread. `matrix` checks a matrix of correlations.
   Each gives the `Variables`: a vector for each variable, such that a correlation is the dot product of two vectors.
2. `chain` turns those vectors at random, and keeps each variable's variance and its sum of correlations.
3. `correlation_test` counts the triangles of each sample, and `result` holds and words the answer.
"""
