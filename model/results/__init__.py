"""What came out of the clearing: tables, accounts, comparisons and statistics."""
