"""What lies beyond the number: how sure it is, what drives it, and what would lower it."""
