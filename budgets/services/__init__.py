"""What pages and the API do with budgets: changing revisions, and making previews, reports and exports."""
