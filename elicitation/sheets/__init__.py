"""Spreadsheets as people save them, read into tasks, experts and answers. Nothing here touches the database."""
