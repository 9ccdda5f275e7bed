"""The case nordic-2017, from the files of the paper's authors."""
