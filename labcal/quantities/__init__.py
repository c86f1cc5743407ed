"""Reading, converting and printing numbers with units. Nothing here imports Django, and bad input raises InputError.

- `numbers`: the grammar of a typed number.
- `units`: the grammar of a unit, and the factor between two.
- `quantity`: a number with its unit, as it is typed and stored.
- `decimals`: exact arithmetic, and the way from a float to a Decimal.
- `conversion`: a Decimal in another unit.
- `formatting`: numbers for programs, pages and messages.
- `printing`: numbers for paper.
"""
