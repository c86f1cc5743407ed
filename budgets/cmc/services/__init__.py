"""What pages, the API and certificates do with CMCs."""
