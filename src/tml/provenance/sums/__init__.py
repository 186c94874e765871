"""Disclosures that count hidden cells without showing them.

`disclosing` makes such cells opaque, and `openings` runs the slice to see which sums it must open.
`giveaways` and `digits` find the cells that would follow from those. `routes` says which cells a
seal can sum, and `cells` which a slice does. Seals prove the sums: see `slicefile`.
"""
