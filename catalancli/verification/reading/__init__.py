"""Reading other people's digit files, in stages.

1. `source` decodes the bytes.
2. `markup` and `cells` take away what stands between the digits.
3. `scanner`, `bfile` and `own_layouts` find the numbers, and `choice` picks among them.
4. `comparison` judges their digits, and `flaws` whether each has really ended.
"""
