"""`colbase run`: results, tables and reports for a list of studies, and their index."""
