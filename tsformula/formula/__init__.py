"""From R's formula text, through a syntax tree and a patsy ModelDesc, to a design in R's names and order."""
