"""A standard's value on a day. This package only reads; `services` writes.

Start at `values`, which is what budgets call. From the bottom up:

- `points`: a certificate's points, in the standard's units.
- `rows`: the inputs that a standard adds to a budget beside its value.
- `curves`: the value that one certificate gives at any nominal.
- `specifications` and `drift`: the row for a range's specification, and the row for drift.
- `evidence`: all of a standard's certificates and ranges, and the estimate that follows from them.
- `values`: that estimate as a budget input, with its warnings and blockers.
- `stability`: En between certificates, and the forecast of drift.
"""
