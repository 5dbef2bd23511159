class Refusal(Exception):
    """A service will not do what was asked. The message says why, in the user's terms."""
