"""From the text of a claim to what it says: tokens, trees, kinds, steps and linear forms."""
