"""The framework that every app builds on, and the lab's own features.

The framework is `core` (rights, transactions, errors), `ui` (the bases of pages) and the bases in `api`. The features
are users, the lab profile, the audit trail, stored files, background jobs, webhooks, the dashboard, and import and
export.
"""
