"""What every app's pages are built from: the bases of lists, record pages, forms, tables and filters."""
