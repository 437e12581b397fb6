"""Controls: what else may explain the signs, such as party, age or shared neighbours.

A *control* has a value for each edge, and gives one or more *terms*. A term is a number for each edge, which adds its
coefficient times that number to the log-odds that the edge is friendly. The null then gives each signing with the
observed signed degrees a weight, which is the product of those odds over its friendly edges. That is the logistic model
with a friendliness for every vertex, given the signed degrees. So nobody's friendliness needs to be estimated.

`read.py` takes the user's argument, `carry.py` takes controls through cleaning, `terms.py` makes the terms, and
`fit.py` finds their coefficients. docs/methods.md has the formulas.
"""
