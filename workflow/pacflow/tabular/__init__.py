"""Text, cells, numbers and units as people's programs save them. It knows no column's meaning."""
