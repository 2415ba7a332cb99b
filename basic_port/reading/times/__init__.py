"""From the labels of the rows to their places on a timeline."""
