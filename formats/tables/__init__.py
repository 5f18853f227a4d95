"""Lines and balances in CSV, TSV and workbooks."""
