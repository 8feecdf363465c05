"""From the bytes of a file to its claims. Nothing here knows the digits of the value.

`source` decodes. `tables`, `own_json` and `bfile` are strict, each for one format. Any other text
is `prose`: `markup` and `cells` clear the way, the `scanner` reads each number with its `rows`, and
`breaks` finds those that may not have ended.
"""
