"""A study's config: its file, its schema and the presets."""
