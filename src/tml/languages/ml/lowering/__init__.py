"""From checked declarations to one core term: what is used, its terms, and their linking."""
