"""A lab's sheets, resolved to visits and their columns."""
