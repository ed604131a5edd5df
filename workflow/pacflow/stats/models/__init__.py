"""Linear and mixed models, fitted to many outcomes at once."""
