"""The hepanel command."""
