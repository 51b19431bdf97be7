"""From cells to labelled arrays: headers, labels and sums, and the choice among the ways to read them."""
