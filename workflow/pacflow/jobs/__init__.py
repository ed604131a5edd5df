"""How an analysis declares its steps, and what a step is handed when it runs."""
