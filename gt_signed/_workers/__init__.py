"""Running any job here, on processes or on a cluster, and its checkpoint. Nothing here knows patterns or nulls."""
