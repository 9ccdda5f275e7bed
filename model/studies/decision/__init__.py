"""Which lines should get a loss factor, how large, how sure is that, and who gains?

Each question is answered several times, on more and more days. `evaluation` measures one scenario, and
`analysis` takes the questions in turn, in the background.
"""
