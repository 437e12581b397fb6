"""Several analyses at once: the report and its page, the sheet of measures, and the paper's findings."""
