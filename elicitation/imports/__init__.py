"""What a table would change in a study. Each kind of import also writes its own template."""
