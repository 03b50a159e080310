"""What users see: the dashboard, summaries, tables, plots and the HTML report."""
