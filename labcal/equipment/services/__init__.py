"""The functions that write customers, instruments, standards and their certificates, and the queries for due dates."""
