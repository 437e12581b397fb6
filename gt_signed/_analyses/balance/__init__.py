"""Is the network balanced?

`residuals` is the statistic, `rule` turns its samples into an outcome, and `result` holds and words the answer.
"""
