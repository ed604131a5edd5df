"""A BIDS dataset, resolved to visits."""
