"""The conformance kit: try the vectors on another implementation, and find its fault."""
