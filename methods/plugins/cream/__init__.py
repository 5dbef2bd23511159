"""The cognitive reliability and error analysis method (CREAM), with the context influence index."""
