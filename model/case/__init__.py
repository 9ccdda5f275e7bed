"""What is asked: a market, the loss factors on its lines, and what-if changes to it."""
