"""The config's sections as types. A test holds them equal to the schemas."""
