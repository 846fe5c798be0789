"""One sheet for each study. Each leads with a plain sentence and a chart."""
