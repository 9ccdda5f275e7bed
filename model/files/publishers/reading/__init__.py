"""One table of a download as titled columns of values over intervals. No case is involved yet."""
